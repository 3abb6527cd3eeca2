"""Training of the learned spellers. Only `model` and `fit` need PyTorch."""
