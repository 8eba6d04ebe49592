"""A second statement of docs/model.md, for general solvers and for checking results.

It shares no code with the product, so that agreement between the two is evidence.
"""
