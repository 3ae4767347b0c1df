"""The search that the models share. A model takes part by offering a `Forecast`.

1. `menu`: each product gets a list of stock levels, which the forecast values with the other products held fixed.
2. `prices`: each limit gets a Lagrange multiplier, and products that answer the prices move the forecast along.
3. `packing`: a multiple-choice knapsack picks one level a product within all limits.
4. `descent`: the forecast accepts or refuses that plan, and the menu is made again around it.
5. `perturbation`: changes that the menu advises against are forced, to find those that pay only together.

`planning` puts the steps together.
"""
