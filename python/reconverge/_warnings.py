"""What the package warns of."""


class TopologyWarning(UserWarning):
    """An import or an export left out or changed something."""
