# The parts of nsurvey's expressions that GAP has no word for.

# The function `compute`, which does not compute again for the same semigroup.
remembered := function(compute)
  local semigroup, value;
  semigroup := fail;
  return function(s)
    if not IsIdenticalObj(s, semigroup) then value := compute(s); semigroup := s; fi;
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

# A key for comparisons, by which NaN equals itself and is above every number.
ordered := function(x) if IsFloat(x) and IsNaN(x) then return [1]; fi; return [0, x]; end;;
least := list -> list[Position(List(list, ordered), Minimum(List(list, ordered)))];;
greatest := list -> list[Position(List(list, ordered), Maximum(List(list, ordered)))];;
# The fraction is dropped, so the remainder has the sign of x.
quotient := function(x, y) if y = 0 then return fail; fi; return Int(x / y); end;;
remainder := function(x, y) if y = 0 then return fail; fi; return x - y * Int(x / y); end;;
floor := x -> Int(x) - bit(Int(x) > x);;
ceiling := x -> -floor(-x);;
# A half goes away from 0.
rounded := x -> Int(x + SignInt(NumeratorRat(x)) / 2);;
# A half goes to the even side.
rounded_float := function(x)
  if AbsoluteValue(x - Trunc(x)) = 0.5 then return 2 * Int(Round(x / 2)); fi;
  return Int(Round(x));
end;;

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
