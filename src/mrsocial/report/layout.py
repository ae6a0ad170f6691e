"""Lay a few hundred people out on a plane, friends near each other.

Everyone repels everyone, friendships pull like springs, and the steps cool (Fruchterman and Reingold).
As in Jacomy et al.'s ForceAtlas2, people repel in proportion to their friends, which keeps dense groups
from collapsing. It uses only arithmetic and square roots, which every CPU rounds alike.
"""

import numpy as np

from mrsocial.arrays import Floats

# Chosen by eye, on graphs from a dozen people to a few hundred.
_STEPS = 250
_GRAVITY = 0.25  # grows with distance from the centre, to hold small separate pieces near the rest
_MOST_STRETCH = 1.4  # to fill the frame


def positions(springs: Floats, aspect: float, seed: int) -> Floats:
    """Rows of x and y from 0 to 1, for a symmetric matrix of pulls and a width-to-height ratio."""
    count = len(springs)
    mass = 1 + springs.sum(axis=1)
    charge = np.outer(mass, mass) / mass.mean()
    place = (np.random.default_rng(seed).random((2, count)) - 0.5) * np.sqrt(count)
    gravity = _GRAVITY * np.array([[1 / aspect], [aspect]]) * mass
    for step in range(_STEPS):
        apart = place[:, :, None] - place[:, None, :]
        squared = apart[0] * apart[0] + apart[1] * apart[1] + 1e-3
        force = (apart * (charge / squared - springs * np.sqrt(squared))).sum(axis=2)
        remoteness = (place * place).sum(axis=0)
        force -= gravity * place * (1 + remoteness / remoteness.mean())
        reach = np.sqrt(count) / 3 * (1 - step / _STEPS) * (1 - step / _STEPS)
        place += force * reach / np.maximum(np.sqrt((force * force).sum(axis=0)), mass)
    low, high = place.min(axis=1, keepdims=True), place.max(axis=1, keepdims=True)
    frame = np.array([[aspect], [1]])
    extent = np.maximum(high - low, ((high - low) / frame).max() * frame / _MOST_STRETCH)
    spread: Floats = (0.5 + (place - (low + high) / 2) / extent).T
    return spread
