# The tables of audits.md, from a result file.
def row: "| " + join(" | ") + " |";
def heading: "", row, (map("---") | row);
def flags: if length == 0 then "none" else map("`\(.)`") | join(", ") end;
def cell: {fail: "**fail**", skip: ""}[.] // .;

def matrix($results):
  map(.name) as $names
  | (["Rule"] + $names | heading),
    ($results | map(select(.target | IN($names[]))) | group_by(.rule)[]
     | select(any(.verdict != "skip"))
     | INDEX(.target) as $by_target
     | ["`\(.[0].rule)`"] + ($names | map($by_target[.].verdict // "skip" | cell)) | row);

.results as $results
| (["Library", "Debian version", "Promises", "Limits"] | heading),
  (.targets[] | [.name, .version, (.promises // [] | flags), (.limits // [] | flags)] | row),
  (.targets | group_by(.kind) | sort_by(-length)[] | matrix($results)),
  ""
