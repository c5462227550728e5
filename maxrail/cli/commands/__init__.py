"""A module for each command, named after it. Each has `command` and `PLACE`, its place in --help.

They import the analyses inside `command`, so that --help and the other commands do not load them.
"""
