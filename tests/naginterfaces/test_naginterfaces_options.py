"""The option functions, and the files and echo that a FileObjManager directs."""

import copy
import io
import pickle

import numpy as np
import pytest
from calls import new_comm

from nag_compat.naginterfaces.base import utils
from nag_compat.naginterfaces.library import glopt

BLOCKS = (
    "End of a title\nBegin\n* end of a comment\n Static Limit = 17\n end*1\n42\n"
    "BEGIN more\nMaximize\nEnd"
)


@pytest.fixture
def comm():
    return glopt.bnd_mcs_init()


def holds(comm, *options):
    return np.array_equal(comm["comm"], new_comm(*options, n=0))


def test_setters_and_getters(comm):
    assert glopt.bnd_mcs_option_check("Static Limit", comm) is False
    assert glopt.bnd_mcs_optset_int("Static Limit", np.int64(17), comm) is None
    glopt.bnd_mcs_optset_char("Local Searches", "off", comm)
    glopt.bnd_mcs_optset_real("Target Objective Value", 2, comm)
    for twin in comm, copy.deepcopy(comm), pickle.loads(pickle.dumps(comm)):
        values = [
            glopt.bnd_mcs_option_check("Static Limit", twin),
            glopt.bnd_mcs_optget_int("Static Limit", twin),
            glopt.bnd_mcs_optget_char("Local Searches", twin),
            glopt.bnd_mcs_optget_real("Target Objective Value", twin),
        ]
        assert repr(values) == "[True, 17, 'OFF', 2.0]"


@pytest.mark.parametrize(
    ("name", "arguments", "errno"),
    [
        ("optset_string", ["Statc Limit = 3"], 2),
        ("optset_string", ["Static Limit = 1,5"], 5),
        ("optset_char", ["Local Searches", "maybe"], 3),
        ("optset_int", ["Static Limit", 0], 3),
        ("optset_real", ["Static Limit", 1.0], 2),
        ("optset_file", [77], 2),
        ("option_check", ["Nothing"], 2),
        ("optget_char", ["Static Limit"], 2),
        ("optget_int", ["Local Searches"], 2),
        ("optget_real", ["Static Limit"], 2),
    ],
)
def test_errors(comm, name, arguments, errno, capfd):
    function = getattr(glopt, f"bnd_mcs_{name}")
    for given, code in (comm, errno), ({}, 1):
        with pytest.raises(utils.NagValueError, match=f"bnd_mcs_{name}, code {code}:") as raised:
            function(*arguments, given)
        assert raised.value.errno == code
    with pytest.raises(utils.NagTypeError):
        function(None, *arguments[1:], comm)
    assert holds(comm)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("mode", ["r", "rb", "memory"])
def test_a_file_is_read_from_where_it_stands_to_its_end_line(comm, tmp_path, mode):
    (tmp_path / "data").write_text("Begin with the data\n" + BLOCKS)
    with (tmp_path / "data").open(mode.replace("memory", "r")) as opened:
        file = io.StringIO(opened.read()) if mode == "memory" else opened
        file.readline()
        manager = utils.FileObjManager(file)
        unit = manager.unit_from_fileobj(file)
        glopt.bnd_mcs_optset_file(unit, comm, io_manager=manager)
        assert holds(comm, "Static Limit = 17")
        assert int(file.readline()) == 42
        assert manager.unit_from_fileobj(file) == unit
        glopt.bnd_mcs_optset_file(np.int32(unit), comm)
        assert holds(comm, "Static Limit = 17", "Maximize")
        with pytest.raises(utils.NagValueError, match="no Begin"):
            glopt.bnd_mcs_optset_file(unit, comm, manager)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saved_forms_by_path_and_by_file(tmp_path, encoding):
    path = tmp_path / "options"
    path.write_bytes("Begin\r\n* r\u00e9glage\r\nStatic Limit\u00a017\r\nEnd\r\n".encode(encoding))
    with path.open("rb") as binary, path.open(encoding=encoding.removesuffix("-sig")) as text:
        manager = utils.FileObjManager([binary, text])
        for iopts in path, manager.unit_from_fileobj(binary), manager.unit_from_fileobj(text):
            comm = glopt.bnd_mcs_init()
            glopt.bnd_mcs_optset_file(iopts, comm, manager)
            assert holds(comm, "Static Limit = 17")


def test_a_file_that_cannot_be_read(comm, tmp_path):
    manager = utils.FileObjManager()
    with (tmp_path / "options").open("w") as file:
        unit = manager.unit_from_fileobj(file)
        with pytest.raises(utils.NagValueError, match=r"(?s)code 2:.*not readable"):
            glopt.bnd_mcs_optset_file(unit, comm, manager)
    with pytest.raises(utils.NagValueError, match="closed file"):
        glopt.bnd_mcs_optset_file(unit, comm, manager)
    with pytest.raises(utils.NagTypeError, match="file object"):
        manager.register("options")


def test_the_echo_names_its_function_unless_told_not_to(comm, capsys):
    glopt.bnd_mcs_optset_string("List", comm)
    glopt.bnd_mcs_optset_int("Static Limit", 4, comm, utils.FileObjManager(locus_in_output=False))
    expected = "naginterfaces.base.glopt.bnd_mcs_optset_string: List\n Static Limit = 4\n"
    assert capsys.readouterr().out == expected


@pytest.mark.parametrize("mode", ["w", "wb"])
def test_the_echo_goes_to_the_advisory_file(comm, tmp_path, mode, capsys):
    manager = utils.FileObjManager(locus_in_output=False)
    options = manager.unit_from_fileobj(io.StringIO("Begin\nList\nMaximize\nNothing\nEnd\n"))
    with (tmp_path / "log").open(mode) as log:
        manager.register_to_advunit(log)
        manager.register_to_errunit(log)
        with pytest.raises(utils.NagValueError, match="line 4"):
            glopt.bnd_mcs_optset_file(options, comm, manager)
        assert (tmp_path / "log").read_text() == " List\n Maximize\n"
    assert capsys.readouterr().out == ""
