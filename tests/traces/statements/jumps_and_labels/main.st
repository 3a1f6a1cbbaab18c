(* CONTINUE still tests a REPEAT's condition, EXIT inside a CASE leaves the innermost loop, and
   labels reach both ends of 64 bits. Trace: by hand. *)
PROGRAM main
VAR CONSTANT three : INT := 3; END_VAR
VAR signed : LINT; unsigned : ULINT; passes, visits, i, j, signed_arm, unsigned_arm : INT; END_VAR
  passes := 0;
  REPEAT
    passes := passes + 1;
    CONTINUE;
  UNTIL passes = 4 END_REPEAT;
  visits := 0;
  FOR i := 1 TO 2 DO
    FOR j := 1 TO 9 DO
      CASE j OF 1: CONTINUE; three + 1: EXIT; END_CASE;
      visits := visits + 1;
    END_FOR;
  END_FOR;
  CASE signed OF
    -9223372036854775808..-1: signed_arm := 1;
    1, 9223372036854775807: signed_arm := 2;
  ELSE signed_arm := 3;
  END_CASE;
  CASE unsigned OF
    0..5: unsigned_arm := 1;
    100..18446744073709551615: unsigned_arm := 2;
  ELSE unsigned_arm := 3;
  END_CASE;
END_PROGRAM
