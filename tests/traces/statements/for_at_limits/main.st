(* FOR ends at the limit of its type, reads its bound and step once, and leaves the counter one
   step on, unless that is a subrange. Trace: by hand, from the language's page. *)
PROGRAM main
VAR
  small : SINT; huge : ULINT; long : LINT; down : USINT; digit : INT (0..9); i, bound, by_two : INT;
  all_of_sint, top_of_ulint, bottom_of_lint, strides, downwards, read_once, none, after : INT;
END_VAR
  FOR small := -128 TO 127 DO all_of_sint := all_of_sint + 1; END_FOR;
  FOR huge := 18446744073709551613 TO 18446744073709551615 DO
    top_of_ulint := top_of_ulint + 1;
  END_FOR;
  FOR long := -9223372036854775803 TO -9223372036854775808 BY -2 DO
    bottom_of_lint := bottom_of_lint + 1;
  END_FOR;
  FOR small := -128 TO 127 BY 127 DO strides := strides + 1; END_FOR;
  FOR down := 6 TO 0 BY -2 DO downwards := downwards + 1; END_FOR;
  FOR digit := 0 TO 9 DO END_FOR;
  bound := 5;
  by_two := 2;
  FOR i := 1 TO bound BY by_two DO
    bound := 100;
    by_two := 1;
    read_once := read_once + 1;
  END_FOR;
  after := i;
  FOR i := 3 TO 2 DO none := none + 1; END_FOR;
END_PROGRAM
