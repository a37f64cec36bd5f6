"""Decoding what lies in the flash of a simulated ATmega328P."""

import subprocess
from pathlib import Path

import pytest
from exported_coders import coder_named
from systems import needs

import prefixcode as pc

MESSAGE = b"Permission is hereby granted, free of charge, to any person"


@needs("avr-gcc")
@needs("simavr")
@pytest.mark.parametrize("suffix", ["h", "c"])
def test_each_decoder_reads_flash_as_its_twin_reads_ram(suffix, cli):
    coder, code = coder_named("trained"), pc.build(pc.count(MESSAGE))
    pc.save(coder, "radio.json")
    pc.save(code, "text.json")
    cli("export", "radio.json", "--name", "radio", "-o", f"radio.{suffix}")
    cli("export", "text.json", "--name", "text", "--lookup-bits", 4, "-o", f"text.{suffix}")
    bits = code.encode(MESSAGE)
    macros = {
        "PACKET": ",".join(map(str, coder.encode(MESSAGE))),
        "BITS": ",".join(map(str, bits.tobytes())),
        "BIT_LENGTH": len(bits),
        "COUNT": len(MESSAGE),
    }
    sources = [Path(__file__).with_name("flash_on_avr.c"), *Path().glob("*.c")]
    flags = ["-mmcu=atmega328p", "-Os", "-std=c99", "-Wall", "-Wextra", "-Werror", "-I."]
    defines = [f"-D{name}={value}" for name, value in macros.items()]
    subprocess.run(["avr-gcc", *flags, *defines, *sources, "-o", "main.elf"], check=True)
    command = ["simavr", "-m", "atmega328p", "-f", "16000000", "main.elf"]
    printed = subprocess.check_output(command, stderr=subprocess.STDOUT, timeout=60)
    assert printed.count(MESSAGE) == 6
