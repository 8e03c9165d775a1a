# A package index shows a README without the files beside it, and takes no image that is written into the page.
# So in a package the README has its figure as text, which a comment below the image holds.
/^!\[/d
/^<!-- The same figure/d
/^-->$/d
