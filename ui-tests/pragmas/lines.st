PROGRAM main
VAR_OUTPUT a, b, c, d, e, f, g, h : REAL; s : STRING[2]; END_VAR
  a := 1 / 4; {allow W102}
  b := 1 / 4; (* WARNING W102 *)
  {allow W102}

  // Comments and empty lines are passed over.
  c := 1 / 4;
  d := 1 / 4; (* WARNING W102 *)
  {allow W103}
  { ALLOW w101, w102 }
  e := 1 / 4; s := 'stop';
  f := 1 / 4; {allow W103} (* WARNING W102 *)
  {allow W102} g := 1 / 4;
  h := {allow W102}
    1 / 4; (* WARNING W102 *)
END_PROGRAM
