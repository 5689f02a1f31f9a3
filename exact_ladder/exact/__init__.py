"""Exact numbers, affine functions and linear algebra."""
