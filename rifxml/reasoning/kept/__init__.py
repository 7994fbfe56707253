"""A model that is kept from one question to the next, while its data changes.

Small work is done on it in place, in the caller's process. Whatever that cannot do for certain, or
within a count of steps, raises NotInPlace and is left to an engine. `session` is the way in.
"""
