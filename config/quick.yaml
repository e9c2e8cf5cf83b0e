# `make quick`: paper.yaml with every algorithm, function and budget, at D = 10 on three seeds.
dims: [10]
seeds: 1-3
