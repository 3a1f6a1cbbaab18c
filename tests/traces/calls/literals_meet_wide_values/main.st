(* Literals and counts do not narrow a value that is computed in more bits. Trace: by arithmetic. *)
PROGRAM main
VAR
  s : SINT := 100; u : UDINT := 3; huge : ULINT := 18446744073709551615; text : STRING := 'abc';
  large, above : BOOL; size : USINT; gap : SINT; share : TIME;
END_VAR
  large := s * s > 1000;
  above := u > FIND(text, 'z') - 1;
  size := ABS(-5);
  gap := MAX(100, 200) - 150;
  share := T#1s / huge;
END_PROGRAM
