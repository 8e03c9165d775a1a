# An irrational number is claimed to 15 digits, or to 60 places. All other values must be equal.
agree := function(found, claimed)
  if IsRecord(claimed) then
    return IsRat(found) and AbsoluteValue(found - claimed.about) <= AbsoluteValue(found) / 10^15 + 1 / 10^60;
  elif IsNumericalSemigroup(found) or IsIdealOfNumericalSemigroup(found) then
    return MinimalGenerators(found) = claimed;
  elif IsList(found) and IsList(claimed) and Length(found) = Length(claimed) then
    return ForAll([1 .. Length(found)], i -> agree(found[i], claimed[i]));
  fi;
  return found = claimed;
end;;

# Each row has the generators, and then a value for each column. A hole is no claim.
confirm := function()
  local confirmed, differences, compare, row, s, i, column, note;
  confirmed := 0; differences := 0;
  compare := function(name, found, claimed)
    if agree(found, claimed) then confirmed := confirmed + 1; return; fi;
    differences := differences + 1;
    Print("DIFFERENT for ", row[1], ": ", name, " is ", found, " in GAP, and not ", claimed, "\n");
  end;
  for row in rows do
    s := NumericalSemigroup(row[1]);
    compare("the list of minimal generators", MinimalGenerators(s), row[1]);
    for i in PositionsProperty(columns, column -> IsBound(column.given)) do
      given.(columns[i].given) := row[i + 1];
    od;
    for i in PositionsProperty(columns, column -> IsBound(column.value)) do
      if IsBound(row[i + 1]) then compare(columns[i].name, columns[i].value(s), row[i + 1]); fi;
    od;
    for column in Filtered(conditions, column -> IsBound(column.value)) do
      compare(column.name, column.value(s), true);
    od;
  od;
  Print("Made by ", made_by, "\n");
  for note in notes do Print("nsurvey says: ", note, "\n"); od;
  for column in Concatenation(columns, conditions) do
    if IsBound(column.given) then Print("Taken as given: ", column.name, "\n"); fi;
    if IsBound(column.lacks) then Print("NOT RECOMPUTED: ", column.name, ", which needs ", column.lacks, "\n"); fi;
  od;
  if differences > 0 then Error("values that differ in GAP: ", differences, "\n"); fi;
  if rows = [] then
    Print("Nothing is confirmed, as no semigroup is listed.\n");
  else
    Print("GAP confirms every value that it recomputed. Semigroups: ", Length(rows), ". Values: ", confirmed, ".\n");
  fi;
  GapExitCode(0);
end;;

SetPrintFormattingStatus("*stdout*", false);
confirm();
