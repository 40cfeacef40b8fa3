"""``python -m hale`` is the ``hale`` command."""

from hale.publishing.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
