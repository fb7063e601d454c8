"""The contract that every transformer keeps.

Imports point one way: the base classes in this folder, then `compat/`, `fitting/`, `running/`,
`data/` and `messages/`.
"""
