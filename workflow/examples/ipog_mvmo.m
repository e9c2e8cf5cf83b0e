function [fobj, lb, ub, dim, budget, starts] = ipog_mvmo(generation)
% The objective of ipog-mvmo for MATLAB and Octave, in the form that published optimisers take.
%   fobj(X) evaluates a point, or each row of X. starts(n) gives the shared starting points.
%   Every `generation` evaluations count as an iteration. The default is one for each call.
%   The random generators are seeded, and the program exits when its run ends.
  if nargin < 1, generation = 0; end
  pipes.in = fopen(getenv('IPOG_MVMO_IN'), 'r', 'ieee-le');
  pipes.out = fopen(getenv('IPOG_MVMO_OUT'), 'w', 'ieee-le');
  if pipes.in < 0, error('Start this program through ipog_mvmo.Program.'); end
  pipes.is_octave = exist('OCTAVE_VERSION', 'builtin') > 0;
  head = receive(pipes, 4);
  dim = head(2);
  budget = head(3);
  rng(head(4));
  if pipes.is_octave  % Its other distributions have generators of their own.
    rande('state', head(4)); randg('state', head(4)); randp('state', head(4));
  end
  lb = receive(pipes, dim)';
  ub = receive(pipes, dim)';
  fobj = @(X) evaluate(pipes, X, dim, generation);
  starts = @(n) reshape(ask(pipes, [2; n], n * dim), dim, n)';
end

function values = evaluate(pipes, X, dim, generation)
  persistent used
  if isempty(used), used = 0; end
  in_rows = size(X, 2) == dim;
  if in_rows, X = X.'; end
  if size(X, 1) ~= dim || ~isreal(X), error('A point has %d real coordinates.', dim); end
  n = size(X, 2);
  values = ask(pipes, [1; n; double(X(:))], n);
  if ~in_rows, values = values'; end
  ended = 1;
  if generation > 0, ended = floor((used + n) / generation) - floor(used / generation); end
  used = used + n;
  if ended > 0, ask(pipes, repmat([3; 0], ended, 1), 0); end
end

function answer = ask(pipes, request, count)
  fwrite(pipes.out, request, 'double');
  if pipes.is_octave, fflush(pipes.out); end  % MATLAB flushes each write.
  answer = [];
  if count > 0, answer = receive(pipes, count); end
end

function numbers = receive(pipes, count)
  numbers = fread(pipes.in, count, 'double');
  if numel(numbers) < count, exit(0); end
end
