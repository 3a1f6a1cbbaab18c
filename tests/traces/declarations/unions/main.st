(* The members of a union share their bytes, the lowest first. Trace: arithmetic and IEEE 754. *)
TYPE
  Pair : STRUCT low, high : WORD; END_STRUCT;
  Cell : UNION
    number : REAL := 1.0;
    halves : Pair;
    octets : ARRAY[0..4] OF BYTE;
    truth : BOOL;
  END_UNION
END_TYPE
PROGRAM main
VAR a, b : Cell; high, changed : WORD; size, as_number : INT; agree : BOOL; END_VAR
  high := a.halves.high;
  b := a;
  b.octets[3] := 16#C0;
  changed := b.halves.high;
  size := SIZEOF(Cell);
  a.octets[0] := 2;
  agree := a.truth AND TRUE;
  as_number := BOOL_TO_INT(a.truth);
END_PROGRAM
