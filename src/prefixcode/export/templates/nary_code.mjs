// A prefix code of radix $radix, written by prefixcode. An ES module.

/** The digits given to `decode` spell no symbols. */
export class CorruptDataError extends Error {
  name = "CorruptDataError";
}

$functions
$keys
