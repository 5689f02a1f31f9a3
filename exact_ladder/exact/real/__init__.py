"""Exact answers about real functions made of arithmetic, square roots, moduli, cosines and sines.

Each root, modulus, cosine and sine becomes a new variable, with a polynomial equation that defines
it. Every question is then one about polynomial inequalities over the reals. Read in this order:

    balls       a ball that is sure to hold the value of a constant, such as cos(9/10)
    named_roots the least root of a polynomial, as a part of sympy's formulas
    quotients   ratios of polynomials
    values      a polynomial's value in balls or floats
    generators  the variables, cosines, sines, roots and moduli that some formulas are made of
    field       the functions as ratios of polynomials, and their values at a point
    signs       statements about signs
    sweep       with one variable: all points at which a polynomial may change its sign
    points      such a point in closed form
    plane       with two variables: a point in each cell on which no polynomial changes its sign
    elimination, scaling, cells     fewer variables, and then a point in each cell, for least roots
    smt, nlsat  inequalities in the language of z3, and what z3 finds of them
    samples     simple points that floats propose
    crossings   a tiny box that a surface is certain to cross
    solver      whether some inequalities have a solution: by a witness, by z3 or by the cells

This package needs sympy, and is loaded only for a model with parameters.
"""
