FUNCTION_BLOCK Drawn
VAR_INPUT a, b : BOOL; END_VAR
VAR_OUTPUT motor, held, skipped : BOOL; END_VAR
VAR relay, scratch : BOOL; END_VAR
LADDER
  |--[ a ]--( motor )--| (* WARNING W201 *)

  |--[ a ]--( relay )--| (* WARNING W201 *)

  |--[ b ]--( motor )--|

  |--[ b ]--( relay )--|

  |--[P a ]--( scratch )--|

  |--[ scratch ]--(S held )--|

  |--[P b ]--( scratch )--|

  |--[ scratch ]--(R held )--|

  |--[ a ]--( skipped )--|

  |--[ relay ]-->> done

  |--[ b ]--( skipped )--|
done:
END_LADDER
END_FUNCTION_BLOCK

FUNCTION_BLOCK Listed
VAR_INPUT a, b : BOOL; END_VAR
VAR_OUTPUT motor, held, skipped : BOOL; END_VAR
  LD a
  ST motor (* WARNING W201 *)
  S held
  ST skipped
  LD b
  ST motor
  R held
  JMPC done
  LD FALSE
  ST skipped
done:
  RET
END_FUNCTION_BLOCK
