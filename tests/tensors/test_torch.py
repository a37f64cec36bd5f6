"""PyTorch's tensors, beside the real safetensors. `make test-torch` runs these."""

import re
import sys
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest

import prefixcode as pc
from prefixcode.tensors import load_file, safe_open, save_file
from prefixcode.tensors.frameworks import TYPE_NAMES

torch = pytest.importorskip("torch")
real = pytest.importorskip("safetensors.torch")

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
PATH = "model.safetensors.pfx"
NAMES = [name for dtype, name in TYPE_NAMES.items() if dtype != "F4"]


def noise(name, shape):
    dtype, seed = getattr(torch, name), torch.Generator().manual_seed(0)
    size = (*shape, dtype.itemsize)
    data = torch.randint(2 if name == "bool" else 256, size, dtype=torch.uint8, generator=seed)
    return data.view(dtype).reshape(shape)


def bytes_of(tensor):
    return tensor.detach().reshape(-1).clone().view(torch.uint8).numpy().tobytes()


def facts(tensors):
    return {name: (t.dtype, t.shape, t.numel() and bytes_of(t)) for name, t in tensors.items()}


def test_every_dtype_is_written_and_read_as_safetensors_does(cli):
    shapes = [(), (0,), (2, 0, 3), (3, 5)]
    tensors = {f"{name}{shape}": noise(name, shape) for name in NAMES for shape in shapes}
    tensors["pairs"] = noise("float4_e2m1fn_x2", (3, 5))
    save_file(tensors, PATH, {"format": "pt"})
    cli("decompress", PATH)
    assert Path("model.safetensors").read_bytes() == real.save(tensors, {"format": "pt"})
    assert facts(load_file(PATH)) == facts(real.load_file("model.safetensors")) == facts(tensors)


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16, torch.float8_e4m3fn])
def test_parameters_and_views_are_saved_by_value(dtype):
    def grid():
        return torch.arange(12.0).reshape(3, 4).to(dtype)

    views = [torch.nn.Parameter(grid()), grid().T, grid()[:1, 2], grid()[0].expand(2, 4)]
    lazy = [torch.tensor([1 + 2j]).conj(), torch.tensor([1 + 2j]).conj().imag]
    save_file({str(i): tensor for i, tensor in enumerate(views + lazy)}, PATH)
    loaded = load_file(PATH)
    assert [loaded[name].tolist() for name in sorted(loaded)] == [t.tolist() for t in views + lazy]


def test_shared_tensors_are_refused_where_safetensors_refuses_them():
    whole = torch.arange(10.0)
    for a, b in [(whole, whole), (whole, whole[9:]), (whole[:6], whole[5:])]:
        with pytest.raises(RuntimeError, match="share memory"):
            real.save({"a": a, "b": b})
        with pytest.raises(pc.PrefixCodeError, match="'a' and 'b' share memory"):
            save_file({"a": a, "b": b}, PATH)
    assert not Path(PATH).exists()
    apart = {"a": whole[:5], "b": whole[5:], "c": torch.empty(0), "d": torch.empty(0)}
    save_file(apart, PATH)
    assert pc.decompress(Path(PATH).read_bytes()) == real.save(apart)


def test_tensors_with_no_plain_values_are_refused():
    for tensor in (torch.eye(2).to_sparse(), torch.empty(2, device="meta")):
        with pytest.raises(pc.PrefixCodeError, match=r"cannot save 'a': .*(dense|meta)"):
            save_file({"a": tensor}, PATH)
        with pytest.raises(pc.PrefixCodeError, match=r"dense|meta"):
            pc.compress(tensor)


def test_a_view_outlives_its_tensor_and_the_neighbours():
    save_file({str(i): torch.full([300_001], i, dtype=torch.bfloat16) for i in range(16)}, PATH)
    views = {int(name): t[1:].detach() for name, t in load_file(PATH).items() if int(name) % 2}
    assert all((view == i).all() for i, view in views.items())


def test_slices():
    tensor = torch.arange(60.0).reshape(10, 6).bfloat16()
    save_file({"a": tensor}, PATH)
    with safe_open(PATH) as file:
        for index in [3, ..., np.s_[:, 1], np.s_[1:8:3, :2], np.s_[9:2]]:
            assert torch.equal(file.get_slice("a")[index], tensor[index])


@pytest.mark.parametrize("name", NAMES)
def test_compress_gives_the_bytes_that_the_same_array_gets(name, monkeypatch):
    tensor = noise(name, (40, 30))
    array = np.frombuffer(bytes_of(tensor), getattr(ml_dtypes, name, name)).reshape(40, 30)
    monkeypatch.setitem(sys.modules, "ml_dtypes", None)
    assert pc.compress(tensor) == pc.compress(array)
    assert pc.compress(tensor.T) == pc.compress(array.T)
    assert pc.compress(tensor[0, 0]) == pc.compress(array[0, 0, ...])
    assert pc.compress(tensor[:0]) == pc.compress(array[:0])


def test_compress_takes_parameters_and_pairs():
    parameter = torch.nn.Parameter(torch.tensor([1.5, -2], dtype=torch.bfloat16))
    assert pc.decompress(pc.compress(parameter)).tolist() == [1.5, -2]
    pairs = torch.tensor([[0x71], [0x0A]], dtype=torch.uint8).view(torch.float4_e2m1fn_x2)
    assert pc.decompress(pc.compress(pairs)).tolist() == [[0.5, 6], [-1, 0]]


def test_the_examples_of_the_manual_keep_a_real_models_logits(cli):
    transformers = pytest.importorskip("transformers")
    from huggingface_hub import snapshot_download

    wanted = ["config.json", "model.safetensors"]
    folder = Path(snapshot_download("HuggingFaceTB/SmolLM2-135M-Instruct", allow_patterns=wanted))
    Path("smollm").mkdir()
    Path("smollm/config.json").write_bytes((folder / "config.json").read_bytes())
    cli("compress", folder / "model.safetensors", "-o", "smollm/model.safetensors.pfx")
    tokens = torch.tensor([[1, 504, 3575, 282, 4649, 314]])
    expected = transformers.AutoModelForCausalLM.from_pretrained(folder)(tokens).logits

    page = (Path(__file__).parents[2] / "docs/checkpoints.md").read_text("utf-8")
    examples, names = re.findall(r"```python\n(.*?)```", page, re.DOTALL), {}
    assert examples
    for example in examples:
        exec(example, names)
        assert torch.equal(names["model"](tokens).logits, expected)
        if "state" in names:
            assert facts(names["state"]) == facts(names["model"].state_dict())
