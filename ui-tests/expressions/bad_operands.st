PROGRAM main
VAR s : STRING; n : INT; t : TIME; delay : TON; END_VAR
  s := s + 'x'; (* ERROR E202 *)
  n := n AND 1; (* ERROR E202 *)
  t := t + 5; (* ERROR E202 *)
  IF delay THEN n := 1; END_IF; (* ERROR E201 *)
END_PROGRAM
