"""The multistage optimum of a linear case, by stochastic dual dynamic programming.

Each month's inflow is one of the record's for that calendar month, drawn independently; the first
month's is their mean. It shares no code with the product (Pereira and Pinto, 1991).
"""
