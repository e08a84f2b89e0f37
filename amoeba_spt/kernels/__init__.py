"""Compiled building blocks, shared by the amoeba and the baselines. Not public.

Kernels trust their arguments and allocate nothing: callers validate, and pass the work space in.
"""
