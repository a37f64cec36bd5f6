// An n-ary prefix code of radix $radix, written by prefixcode. An ES module.

/** The digits given to `decode` are not a valid encoding. */
export class CorruptDataError extends Error {
  name = "CorruptDataError";
}

$functions
$keys
