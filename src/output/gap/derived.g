# Semigroups, ideals and factorizations as values, in GAP. Each has the name that it has in nsurvey.

# The columns of the semigroup of all natural numbers are a matter of convention.
unless_naturals := function(column, s, value) if 1 in s then return value; fi; return column(s); end;;
as_ideal := function(x) if IsNumericalSemigroup(x) then return 0 + x; fi; return x; end;;
semigroup := function(x)
  if IsNumericalSemigroup(x) then return x; fi;
  if IsIdealOfNumericalSemigroup(x) then
    if not 0 in x or x + x <> x then return fail; fi;
    x := Union(MinimalGenerators(x), MinimalGenerators(AmbientNumericalSemigroupOfIdeal(x)));
  fi;
  if ForAny(x, n -> is_null(n) or n < 0) or Gcd(Concatenation([0], x)) <> 1 then return fail; fi;
  return NumericalSemigroup(Difference(x, [0]));
end;;
quotient := function(s, d) if d <= 0 then return fail; fi; return QuotientOfNumericalSemigroup(s, d); end;;
adjoin := {s, x} -> semigroup(Concatenation(MinimalGenerators(s), [x]));;
remove := function(s, x)
  if not x in MinimalGenerators(s) then return fail; fi;
  return RemoveMinimalGeneratorFromNumericalSemigroup(x, s);
end;;
parent := s -> adjoin(s, FrobeniusNumber(s));;
children := s -> List(Filtered(MinimalGenerators(s), g -> g > FrobeniusNumber(s)), g -> remove(s, g));;
blowup := s -> BlowUpOfNumericalSemigroup(s);;
arf_closure := s -> ArfNumericalSemigroupClosure(s);;
special_gaps := s -> Filtered(SpecialGaps(s), x -> x > 0);;
oversemigroups := function(s)
  local all;
  all := ShallowCopy(OverSemigroups(s));
  SortBy(all, t -> [FrobeniusNumber(t), EmbeddingDimension(t), MinimalGenerators(t)]);
  return all;
end;;

ideal := function(s, list)
  if list = [] or ForAny(list, is_null) then return fail; fi;
  return Set(list) + s;
end;;
maximal_ideal := s -> MaximalIdeal(s);;
canonical_ideal := s -> CanonicalIdeal(s);;
# Besides 0, each generator is a gap that is above the earlier ones, and not in their ideal.
ideals := function(s)
  local from;
  from := list -> Concatenation([list + s], Concatenation(List(
    Filtered(Gaps(s), x -> x > Maximum(list) and not ForAny(list, y -> x - y in s)), x -> from(Union(list, [x])))));
  return from([0]);
end;;
ideal_generators := i -> MinimalGenerators(as_ideal(i));;
ideal_sum := {i, j} -> as_ideal(i) + as_ideal(j);;
ideal_difference := {i, j} -> as_ideal(i) - as_ideal(j);;
ideal_shift := {i, x} -> x + as_ideal(i);;
ideal_copies := function(i, n)
  if n < 0 then return fail; elif n = 0 then return 0 + AmbientNumericalSemigroupOfIdeal(as_ideal(i)); fi;
  return n * as_ideal(i);
end;;
is_member := {set, x} -> IsInt(x) and x in set;;
is_subset := {part, whole} -> ForAll(MinimalGenerators(part), x -> x in whole);;
intersection := function(x, y)
  if IsNumericalSemigroup(x) and IsNumericalSemigroup(y) then return Intersection(x, y); fi;
  return Intersection(as_ideal(x), as_ideal(y));
end;;
difference := {x, y} -> Filtered([Minimum(as_ideal(x)) .. Conductor(as_ideal(y))], n -> n in x and not n in y);;
duplication := function(s, i, b)
  local own;
  own := ideal_generators(i);
  if IsEvenInt(b) or not ForAll(own, x -> ForAll(own, y -> x + y + b in s)) then return fail; fi;
  return semigroup(Union(2 * MinimalGenerators(s), 2 * own + b));
end;;

factorizations := function(s, n)
  if not is_member(s, n) then return []; fi;
  return Set(FactorizationsIntegerWRTList(n, MinimalGenerators(s)));
end;;
# The `best` value of a `norm` on the factorizations of n, and 0 if there are none.
over_factorizations := function(s, n, best, norm)
  if not is_member(s, n) then return 0; fi;
  return best(List(factorizations(s, n), norm));
end;;
linf := {s, n} -> over_factorizations(s, n, Minimum, Maximum);;
max_weight := function(s, n, weights)
  if ForAny(weights, is_null) then return fail; fi;
  return over_factorizations(s, n, Maximum, z -> z * weights);
end;;
min_weight := function(s, n, weights)
  if ForAny(weights, is_null) then return fail; fi;
  return over_factorizations(s, n, Minimum, z -> z * weights);
end;;
catenary := function(s, n)
  if Length(factorizations(s, n)) < 2 then return 0; fi;
  return CatenaryDegreeOfSetOfFactorizations(factorizations(s, n));
end;;
# The longest factorization of some n + x, with x in s, from which no generator can be left out with
# the rest still in n + s.
omega_z := function(s, n)
  local own, longest, x, z;
  if not IsInt(n) then return 0; fi;
  own := MinimalGenerators(s); longest := 0;
  for x in Filtered([0 .. FrobeniusNumber(s) + Maximum(own)], x -> x in s) do
    for z in factorizations(s, n + x) do
      if ForAll([1 .. Length(own)], i -> z[i] = 0 or not x - own[i] in s) then longest := Maximum(longest, Sum(z)); fi;
    od;
  od;
  return longest;
end;;
faces := {s, n} -> Filtered(subsets(MinimalGenerators(s)), face -> is_member(s, n - Sum(face)));;
# From each class of the factorizations of a Betti element, the last in a dictionary. The last of
# those is paired with each of the others.
minimal_presentation := s -> Concatenation(List(BettiElements(s), function(n)
  local chosen;
  chosen := Reversed(Set(RClassesOfSetOfFactorizations(factorizations(s, n)), Maximum));
  return List(chosen{[2 .. Length(chosen)]}, z -> [chosen[1], z]);
end));;
# The rank of the boundary map, from the faces of this size among `all`.
boundary_rank := function(all, size)
  local rows, sign;
  sign := function(face, side)
    if not IsSubset(face, side) then return 0; fi;
    return (-1)^Position(face, Difference(face, side)[1]);
  end;
  rows := List(Filtered(all, face -> Length(face) = size),
    face -> List(Filtered(all, side -> Length(side) = size - 1), side -> sign(face, side)));
  if size <= 0 or rows = [] then return 0; fi;
  return RankMat(rows);
end;;
# n occurs as often as the reduced homology of its faces has dimensions in the degree i - 1.
graded_betti := {s, i} -> Concatenation(List([0 .. FrobeniusNumber(s) + generator_sum(s)], function(n)
  local all;
  all := faces(s, n);
  return ListWithIdenticalEntries(
    Number(all, face -> Length(face) = i) - boundary_rank(all, i) - boundary_rank(all, i + 1), n);
end));;

# The first coefficients of a numerator of the function that is f on s, and 0 elsewhere.
first_coefficients := function(numerator, s, f, last)
  local values;
  values := List([0 .. last], function(n) if n in s then return f(n); fi; return 0; end);
  return unless_null({values...} -> numerator(s, values), values);
end;;
