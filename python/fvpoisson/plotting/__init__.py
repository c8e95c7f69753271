"""The figures of fvplot, and of the results' plot(). Start at command.py."""
