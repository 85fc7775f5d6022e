"""The commands, in modules that are named after the services that they call.

A function's name is the command's, its docstring is the help, and its parameters are the options, in the order of the
help. It imports its service when it runs, so that help does not wait for the ledger.
"""
