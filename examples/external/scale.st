(* A weighing station that leaves three jobs to C. *)

// Scalars are passed and returned by value.
{external}
FUNCTION Kilograms : REAL
  VAR_INPUT counts : DINT; gain : REAL; END_VAR
END_FUNCTION

// A string is passed as a pointer to its characters, which end in NUL.
{external}
FUNCTION Checksum : BYTE
  VAR_INPUT telegram : STRING; END_VAR
END_FUNCTION

// An in-out is a pointer to the caller's own variable.
{external}
FUNCTION KeepPeak
  VAR_INPUT value : REAL; END_VAR
  VAR_IN_OUT peak : REAL; END_VAR
END_FUNCTION

PROGRAM Scale
  VAR_INPUT counts : DINT; END_VAR
  VAR_OUTPUT
    weight, heaviest : REAL;
    telegram : STRING[20];
    check : BYTE;
  END_VAR

  weight := Kilograms(counts, 0.125);
  KeepPeak(weight, heaviest);
  telegram := CONCAT('KG=', REAL_TO_STRING(weight));
  check := Checksum(telegram);
END_PROGRAM
