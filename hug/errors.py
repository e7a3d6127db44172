"""What Hug raises and warns of."""


class HugError(ValueError):
    """Input or settings that Hug cannot use. The message names the cause and the remedy."""


class HugWarning(UserWarning):
    """Something that the user should know before trusting a result."""
