struct keyword keywords[] = {
  {"include", INCLUDE},
  {"set", SET},
};
