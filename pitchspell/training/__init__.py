"""Training of the learned spellers. The jobs import the modules that need PyTorch late."""
