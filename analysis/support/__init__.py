"""What every room uses and none owns: messages, checks of arguments, files, progress and Dask."""
