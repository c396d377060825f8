"""The files of potential flow that OpenFAST's HydroDyn reads."""
