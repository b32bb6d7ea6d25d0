#include "python/bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  pybind11::register_exception<reconverge::InputError>(module, "InputError", PyExc_ValueError);
  reconverge::python::bind_scenario(module);
  reconverge::python::bind_simulation(module);
  reconverge::python::bind_live(module);
}
