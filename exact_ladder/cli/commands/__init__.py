"""One function for each command. Each loads only what it needs, to start quickly.

Read `shared` first, which has the steps that most commands take. Then:

    reports     solve, polytope, ring, chain, thermal, verify and check
    figures     plot, and the figures of thermal
    files       convert and models, which write files that are read again as input
"""
