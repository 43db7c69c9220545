"""Measures the product beside its peers (`make bench`) and reproduces the paper (`make paper`)."""
