"""The local search over spring layouts that ``auto``, ``fit`` and ``recursive`` share.

Many layouts are improved at once. Array shapes use L layouts, N springs and V variables a spring.
"""
