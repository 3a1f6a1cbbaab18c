(* A doubled quote is one quote. Trace: by counting. *)
PROGRAM main
VAR a, b, c, d : STRING; w : INT; END_VAR
  a := 'it''s';
  b := CONCAT('', '''', '');
  c := '$$''x';
  d := '$'''';
  w := LEN("a""b''");
END_PROGRAM
