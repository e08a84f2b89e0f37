"""The equations' limit as idle conductivities go to 0. Derived from the paper; not its algorithm.

On a tree, the pressure drop along a tube is its length, and exactly the idle tubes that are
shortcuts grow. With the waiting skipped, an update recomputes the pressures along the old tree,
lets shortcuts take over, and repeats where pressures moved: warm-started label correcting.
Pressures are held as distances, which are their negatives.
"""
