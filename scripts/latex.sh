#!/usr/bin/env bash
# Compiles each kind of LaTeX page. Needs pdflatex.
# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"

while read -r -a arguments; do
  "$nsurvey" "${arguments[@]}" --format latex >page.tex
  pdflatex -halt-on-error page.tex >log </dev/null || fail "${arguments[*]}: $(tail -n 12 log)"
done <<'END'
show 9,10,23 --with omega,linf,gluing
show 10007,12011,15013,19997
show [80..159]
show 6,9,20 --element 600 --with omega,linf
show 6,9,20 --element 43
glue 2,3 2,3 --factors 4,5
glue 2,3 1 --factors 3,20
END
echo "the LaTeX pages compile"
