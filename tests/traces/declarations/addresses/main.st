(* Each size of address has its own table, an array runs on through the cells after its address,
   and a declaration gives a bare address a type. Trace: by hand, from the language's page. *)
PROGRAM main
VAR
  AT %IW0 : INT;
  words AT %MW10 : ARRAY[1..3] OF WORD;
  lamps AT %QX0.6 : ARRAY[0..2] OF BOOL;
  halved : INT; low_byte : BYTE; low_bit, next_byte : BOOL; third, apart : WORD;
END_VAR
  halved := %IW0 / 2;
  %MW0 := 16#FFFF;
  low_byte := %MB0;
  low_bit := %MX0.0;
  words[3] := 33;
  third := %MW12;
  %MW10.1 := 5;
  apart := words[1] OR words[2];
  lamps[2] := TRUE;
  next_byte := %QX1.0;
END_PROGRAM
