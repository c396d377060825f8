"""`python -m hydro_bem` is the same as `hydro-bem`."""

from hydro_bem.cli import main

if __name__ == "__main__":
    main(prog_name="hydro-bem")
