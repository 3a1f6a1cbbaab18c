(* A union starts as the member that is given a value, or else as its first. Trace: by hand. *)
TYPE
  Mode : (Slow := 3, Fast);
  Given : UNION mode : Mode; count : INT := 0; ranged : INT (5..9); END_UNION;
  First : UNION mode : Mode; count : INT; ranged : INT (5..9); END_UNION;
END_TYPE
PROGRAM main
VAR a : Given; b : First; END_VAR
END_PROGRAM
