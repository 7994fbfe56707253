"""The rewritings and shortcuts, one to a file. Each says when it applies, and why it is sound.

../switches.py names them, and lets tests switch them off.
"""
