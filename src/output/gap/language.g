# The parts of nsurvey's expressions that GAP has no word for.

# The function `compute`, which does not compute again for the same semigroup.
remembered := function(compute)
  local last, value;
  last := fail;
  return function(s)
    if not IsIdenticalObj(s, last) then value := compute(s); last := s; fi;
    return value;
  end;
end;;
# A value that is undefined, or NULL, is `fail` here.
is_null := x -> IsIdenticalObj(x, fail);;
present := list -> Filtered(list, x -> not is_null(x));;
or_empty := function(list) if is_null(list) then return []; fi; return list; end;;
unless_null := function(operation, operands)
  if ForAny(operands, is_null) then return fail; fi;
  return CallFuncList(operation, operands);
end;;
of_present := function(operation, list)
  if present(list) = [] then return fail; fi;
  return operation(present(list));
end;;
# In arithmetic and inside a list, true and false are 1 and 0.
bit := function(x) if is_null(x) then return fail; elif x then return 1; fi; return 0; end;;
truth := x -> unless_null(n -> n = 1, [x]);;
all_of := truths -> First([false, fail, true], x -> x = true or x in truths);;
any_of := truths -> First([true, fail, false], x -> x = false or x in truths);;

least := list -> Minimum(list);;
greatest := list -> Maximum(list);;
over := function(x, y) if y = 0 then return fail; fi; return x / y; end;;
# The fraction is dropped, so the remainder has the sign of x.
truncated := function(x, y) if y = 0 then return fail; fi; return Int(x / y); end;;
remainder := function(x, y) if y = 0 then return fail; fi; return x - y * Int(x / y); end;;
floor := x -> Int(x) - bit(Int(x) > x);;
ceil := x -> -floor(-x);;
round_half_away := x -> Int(x + SignInt(NumeratorRat(x)) / 2);;
round_half_even := x -> floor(x + 1/2) - bit(IsInt((x - 1/2) / 2));;

# An irrational number is a fraction with 400 bits here, where nsurvey decides by 256.
cut := x -> Int(x * 2^400) / 2^400;;
# The sum of the terms from `first` on, where `next` makes the term at a place from the one before.
series_sum := function(first, next)
  local sum, term, place;
  sum := 0; term := first; place := 1;
  while term <> 0 do sum := sum + term; term := cut(next(term, place)); place := place + 1; od;
  return sum;
end;;
twice_artanh := z -> 2 * series_sum(cut(z), {term, k} -> term * cut(z)^2 * (2 * k - 1) / (2 * k + 1));;
ln := function(x)
  local k;
  if x <= 0 then return fail; fi;
  k := Log2Int(NumeratorRat(x)) - Log2Int(DenominatorRat(x));
  return k * twice_artanh(1/3) + twice_artanh((x - 2^k) / (x + 2^k));
end;;
exponential := function(x)
  local ln_2, k;
  ln_2 := twice_artanh(1/3); k := Int(x / ln_2);
  return 2^k * series_sum(1, {term, place} -> term * (x - k * ln_2) / place);
end;;
power := function(x, y)
  local degree, root;
  if x = 0 and y < 0 or x < 0 and not IsInt(y) then return fail; fi;
  if IsInt(y) then return x^y; elif x = 0 then return 0; fi;
  degree := DenominatorRat(y);
  if degree <= Log2Int(NumeratorRat(x) * DenominatorRat(x)) then
    root := RootInt(NumeratorRat(x), degree) / RootInt(DenominatorRat(x), degree);
    if root^degree = x then return root^NumeratorRat(y); fi;
  fi;
  return exponential(cut(y * ln(x)));
end;;
sqrt := x -> power(x, 1/2);;

# Places count from 1, or from -1 at the end.
place_in := function(list, place) if place < 0 then return Length(list) + 1 + place; fi; return place; end;;
item := function(list, place)
  if not place_in(list, place) in [1 .. Length(list)] then return fail; fi;
  return list[place_in(list, place)];
end;;
slice := {list, from, to} ->
  list{Filtered([1 .. Length(list)], i -> place_in(list, from) <= i and i <= place_in(list, to))};;
contains := function(list, x) if is_null(x) and list <> [] then return fail; fi; return x in list; end;;
numbered := list -> List([1 .. Length(list)], i -> [list[i], i]);;
terms := list -> Number(present(list), x -> x <> 0);;
descending := list -> Concatenation(Reversed(SortedList(present(list))), Filtered(list, is_null));;
generate_series := function(from, to, step)
  if step = 0 then return []; fi;
  return List([0 .. Maximum(-1, floor((to - from) / step))], i -> from + i * step);
end;;
range := {from, to, step} -> generate_series(from, to - SignInt(step), step);;
subsets := list -> Concatenation(List([0 .. Length(list)],
  size -> List(Combinations([1 .. Length(list)], size), places -> list{places})));;
# `first` is a list that holds the first value, or else is empty. `step` gets each item with its place.
list_reduce := function(list, step, first)
  local result, pair;
  result := first;
  for pair in numbered(list) do
    if result = [] then result := [pair[1]]; else result := [step(result[1], pair)]; fi;
  od;
  return item(result, 1);
end;;
fibonacci := {s, n} -> Fibonacci(n);;
binomial := {n, k} -> Binomial(n, k);;
