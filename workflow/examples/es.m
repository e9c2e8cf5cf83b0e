% A (1 + 10) evolution strategy that widens its steps after a success and narrows them otherwise.
addpath(fileparts(mfilename('fullpath')));
[fobj, lb, ub, dim, budget, starts] = ipog_mvmo();

x = starts(1);
value = fobj(x);
sigma = 0.2;
while true
  children = min(max(x + sigma * (ub - lb) .* randn(10, dim), lb), ub);
  [lowest, best] = min(fobj(children));
  if lowest < value
    x = children(best, :);
    value = lowest;
    sigma = min(1.3 * sigma, 0.5);
  else
    sigma = 0.7 * sigma;
  end
end
