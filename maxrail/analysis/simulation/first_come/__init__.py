"""Runs in which a resource goes to whichever train is ready first, unless that could deadlock.

The planned order is known to work. A train may therefore go out of turn only if all that has yet
to happen could still happen in the planned order afterwards. That is so if it has a clear path to
a place where it holds nothing, or holds a platform that the trains planned before it can spare.
"""
