"""What Hug raises and warns of. Messages name the command line's flags, and Python's users get them translated."""

from hug._flags import in_python_terms, python_equivalents


class HugError(ValueError):
    """Input or settings that Hug cannot use. The message names the cause and the remedy."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        # A note shows in tracebacks only, so the message can still be quoted in another, or printed by a command.
        if keywords := python_equivalents(str(self)):
            self.add_note(f"In Python, {', '.join(f'{flag} is `{keyword}`' for flag, keyword in keywords.items())}.")


class HugWarning(UserWarning):
    """Something that the user should know before trusting a result. `args[0]` is the command line's wording."""

    def __str__(self) -> str:
        return in_python_terms(super().__str__())
