(* TRUNC and LEN inside a larger expression give their whole value, even if the result of the
   expression goes to a narrow or unsigned variable. Trace: arithmetic. *)
PROGRAM main
VAR
  pulses : REAL := 100000.0; offset : REAL := -3.0; base : UINT := 10; line : STRING;
  tenth, angle, i : INT; moved : UINT; half : SINT;
END_VAR
  tenth := TRUNC(pulses) / 10;
  angle := TRUNC(pulses) MOD 360;
  moved := base + TRUNC(offset);
  FOR i := 1 TO 200 DO line := CONCAT(line, 'x'); END_FOR;
  half := LEN(line) / 2;
END_PROGRAM
