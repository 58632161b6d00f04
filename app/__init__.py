"""The local web app of `siyana open`: a thin layer over the steps that the command line takes."""
