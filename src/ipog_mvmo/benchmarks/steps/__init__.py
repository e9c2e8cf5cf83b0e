"""The compiled steps that all CEC functions are made of, and the programs that chain them."""
