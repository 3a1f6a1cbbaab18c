FUNCTION Scale : INT
VAR_INPUT
  raw : INT;
  gain : INT;
END_VAR
  Scale := raw * gain;
END_FUNCTION

PROGRAM main
VAR
  sensor : INT;
  value : INT;
END_VAR
  sensor := 12;
  value := Scale(sensor, 10, 4); (* ERROR E302 *)
  sensor := value;
END_PROGRAM
