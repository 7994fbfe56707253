"""The facts and answers that the caller gets, in each form that they can be written in."""
