#include <new>

#include "base/memory.hpp"
#include "base/progress.hpp"
#include "bindings/convert.hpp"

namespace wild::bindings {

namespace {

void raise(const char* name, const char* message) {
  try {
    const nb::object type = nb::module_::import_("allsat_wild.base.errors").attr(name);
    PyErr_SetObject(type.ptr(), (message == nullptr ? type() : type(message)).ptr());
  } catch (nb::python_error& interruption) {
    // Those lines run Python, where Ctrl-C may arrive. Thrown on, it would become a RuntimeError.
    interruption.restore();
  }
}

void translate(const std::exception_ptr& failure, void* /*payload*/) {
  try {
    std::rethrow_exception(failure);
  } catch (const OutOfTime&) {
    raise("OutOfTime", nullptr);
  } catch (const OutOfMemory&) {
    raise("OutOfMemory", nullptr);
  } catch (const std::bad_alloc&) {
    raise("OutOfMemory", nullptr);
  } catch (const OutOfWork&) {
    raise("OutOfWork", nullptr);
  } catch (const std::invalid_argument& error) {
    raise("InputError", error.what());
  }
}

}  // namespace
}  // namespace wild::bindings

NB_MODULE(_core, module) {
  using namespace wild::bindings;
  nb::set_leak_warnings(false);  // daemon threads may still hold objects at exit
  nb::register_exception_translator(translate);
  module.def("use_limits", &use_limits);
  module.def("fail_allocation", &wild::fail_allocation);
  module.def("now", &wild::now);
  module.def("outlook", [] {
    const wild::Outlook found = wild::outlook();
    return nb::make_tuple(found.share, found.seconds, found.estimate, found.width);
  });
  bind_graph(module);
  bind_formula(module);
  bind_diagram(module);
  bind_solver(module);
  bind_semirings(module);
  bind_streams(module);
  bind_input(module);
  bind_packed(module);
  bind_side_by_side(module);
  bind_maximum(module);
  bind_matchings(module);
  bind_preprocess(module);
  bind_normal_form(module);
  bind_sets(module);
  bind_compilers(module);
  bind_rows(module);
  bind_batches(module);
  bind_annealing(module);
  bind_symmetry(module);
}
