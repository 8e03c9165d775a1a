"""The solver that the extra `prove` installs."""


def installed_z3() -> str | None:
    """The program of the package z3-solver. It is not on the PATH unless its environment is active."""
    # Importing this takes longer than many a command.
    from importlib import metadata

    try:
        files = metadata.files("z3-solver") or []
    except metadata.PackageNotFoundError:
        return None
    return next((str(file.locate()) for file in files if file.name == "z3"), None)
