"""Why a load path ends."""


class NoEquilibrium(RuntimeError):
    """The load path cannot be followed further. The message says why.

    A `Solver` stays at its last equilibrium, and can go on from there to another load.

    Parameters
    ----------
    message : str
        The cause, in words that can follow "because".

    Examples
    --------
    A ring of height 1 mm cannot be shortened by 2 mm.

    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> holds = [fem.Hold([0, 1, 4], (0, 1)), fem.Hold([2, 3, 6], (0, -1), rate=1)]
    >>> try:
    ...     fem.Solver(fem.Model(points, [ring], holds), span=2).advance(2)
    ... except fem.NoEquilibrium as error:
    ...     print(error)
    a cell turns inside out
    """
