TYPE Point : STRUCT x : INT; END_STRUCT; Loop : POINTER TO Loop; END_TYPE (* ERROR E106 *)
FUNCTION Flip VAR_IN_OUT b : BOOL; END_VAR b := NOT b; END_FUNCTION
PROGRAM main
VAR p : POINTER TO Point; q : REF_TO INT; r : REFERENCE TO INT; n : INT; x : REAL; b : BOOL; END_VAR
VAR CONSTANT ONE : INT := 1; END_VAR
  n := p.x; (* ERROR E103 *)
  n := n^; (* ERROR E202 *)
  q := REF(x); (* ERROR E201 *)
  q := q + 1; (* ERROR E202 *)
  p := 16#1000; (* ERROR E201 *)
  r REF= x; (* ERROR E201 *)
  n REF= n; (* ERROR E201 *)
  p := ADR(ONE); (* ERROR E205 *)
  p := ADR(n.3); (* ERROR E202 *)
  b := n.16; (* ERROR E203 *)
  b := n.%D0 > 0; (* ERROR E203 *)
  b := x.0; (* ERROR E103 *)
  ONE.0 := b; (* ERROR E205 *)
  Flip(n.0); (* ERROR E304 *)
END_PROGRAM
