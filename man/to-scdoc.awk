# Turns a page of this folder from Markdown into scdoc's markup, which is nearly the same.
# A list item whose first line ends in a backslash is a term with its definition.

/^```/ { in_code = !in_code }
in_code || /^```/ { print; next }

/^[^ ]/ { in_definition = /^- .*\\$/ }
in_definition { sub(/^- /, ""); sub(/\\$/, ""); sub(/^  /, "\t") }
!in_definition { sub(/^1\. /, ". "); sub(/^   /, "  ") }

{ sub(/^# /, ""); sub(/^## /, "# "); gsub(/\*\*/, "*"); print }
