// Stiff systems, through CVODES with generated Jacobians and sensitivities.
#include <cvodes/cvodes.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "ode/step/array_sums.hpp"
#include "ode/step/floors.hpp"
#include "ode/step/stepper.hpp"

namespace kermack::ode {
namespace {

constexpr std::size_t largest_dense_system = 40;

/// A step is sampled at the four Lobatto points, and read as the cubic through them.
constexpr std::array<double, 4> sample_points{0, 0.27639320225002106, 0.7236067977499789, 1};

/// Row p: each sample's weight in the coefficient of theta^p.
constexpr std::array<std::array<double, 4>, 4> cubic_weights() {
  std::array<std::array<double, 4>, 4> weights{};
  for (std::size_t sample = 0; sample < 4; ++sample) {
    std::array<double, 4> lagrange{1};
    for (std::size_t other = 0; other < 4; ++other) {
      for (std::size_t power = 4; other != sample && power-- > 0;) {
        lagrange[power] =
            ((power > 0 ? lagrange[power - 1] : 0) - sample_points[other] * lagrange[power]) /
            (sample_points[sample] - sample_points[other]);
      }
    }
    for (std::size_t power = 0; power < 4; ++power) weights[power][sample] = lagrange[power];
  }
  return weights;
}

void require(int flag) {
  if (flag < 0)
    throw std::runtime_error("CVODES refused its set-up, with code " + std::to_string(flag));
}

/// CVODES is given a time that restarts from 0 at each jump, so that its first tiny steps are not
/// lost in rounding. Sensitivities take part in its error test, since they move even where the
/// states are at rest.
class Bdf final : public Stepper {
 public:
  explicit Bdf(Workspace& work)
      : work_(work),
        states_(work.sizes.states),
        directions_(static_cast<int>(std::min(work.lanes(), work.sizes.inputs))),
        patterns_{work.system.pattern(false)},
        floors_(work, true),
        // BDF's global error is about a hundred times the explicit pair's at one tolerance.
        rtol_(std::max(work.system.settings().rtol / 100, 1e-14)),
        checks_integrals_(work.sizes.integrands > 0 && (work.system.strategy().forced ||
                                                        !work.system.signals().of_states.empty())),
        midway_(work.sizes.integrands) {
    const auto length = static_cast<sunindextype>(states_);
    require(SUNContext_Create(nullptr, &context_));
    values_ = N_VNew_Serial(length, context_);
    N_VConst(0, values_);
    spare_ = N_VClone(values_);
    memory_ = CVodeCreate(CV_BDF, context_);
    require(CVodeSetErrFile(memory_, nullptr));
    require(CVodeInit(memory_, on_derivative, 0, values_));
    require(CVodeSetUserData(memory_, this));
    require(CVodeWFtolerances(memory_, on_weights));
    require(CVodeSetMaxErrTestFails(memory_, 30));
    require(CVodeSetMaxConvFails(memory_, 30));
    if (work.sizes.guards > 0) patterns_[1] = work.system.pattern(true);
    entries_.resize(std::max(patterns_[0].size(), patterns_[1].size()));
    const bool dense = states_ <= largest_dense_system;
    matrix_ = dense ? SUNDenseMatrix(length, length, context_)
                    : SUNSparseMatrix(length, length, entries_.size(), CSC_MAT, context_);
    linear_solver_ = dense ? SUNLinSol_Dense(values_, matrix_, context_)
                           : SUNLinSol_KLU(values_, matrix_, context_);
    require(CVodeSetLinearSolver(memory_, linear_solver_, matrix_));
    require(CVodeSetJacFn(memory_, on_jacobian));
    if (directions_ == 0) return;
    tangents_ = N_VCloneVectorArray(directions_, values_);
    for (int lane = 0; lane < directions_; ++lane) N_VConst(0, tangents_[lane]);
    require(CVodeSensInit(memory_, directions_, CV_STAGGERED, on_tangents, tangents_));
    require(CVodeSetSensErrCon(memory_, SUNTRUE));
    tangent_tolerances_.assign(directions_, spare_);
  }

  Bdf(const Bdf&) = delete;
  Bdf& operator=(const Bdf&) = delete;
  ~Bdf() override {
    CVodeFree(&memory_);
    SUNLinSolFree(linear_solver_);
    SUNMatDestroy(matrix_);
    if (directions_ > 0) N_VDestroyVectorArray(tangents_, directions_);
    N_VDestroy(values_);
    N_VDestroy(spare_);
    SUNContext_Free(&context_);
  }

  bool restart(bool at_start) override {
    floors_.restart(at_start);
    if (at_start) last_size_ = 0;
    discard();
    return true;
  }

  void discard() override {
    origin_ = work_.time;
    reached_ = 0;
    failures_ = 0;
    longest_piece_ = HUGE_VAL;
    std::copy_n(work_[state_space], states_, N_VGetArrayPointer(values_));
    require(CVodeReInit(memory_, 0, values_));
    if (directions_ == 0) return;
    from_lanes(work_[changes(state_space)], tangents_);
    require(CVodeSensReInit(memory_, CV_STAGGERED, tangents_));
  }

  bool advance(double limit) override {
    // The last step may have been shortened, in which case some of it is left.
    while (reached_ < limit - origin_ && origin_ + reached_ <= work_.time) {
      if (++work_.steps > work_.most_bdf_steps) return work_.fail(Fault::too_many_steps);
      const double stop = limit - origin_;
      const double span = work_.lowered.end - work_.lowered.start;
      const double longest = std::min({work_.longest_step, span / 50, floors_.review(last_size_)});
      set_tangent_tolerances();
      require(CVodeSetMaxStep(memory_, longest));
      require(CVodeSetStopTime(memory_, stop));
      const double before = reached_;
      const int flag = CVode(memory_, stop, values_, &reached_, CV_ONE_STEP);
      if (flag >= 0 && reached_ != before) {
        last_size_ = reached_ - before;
        blame_failures();
      } else if (floors_.relent()) {
        discard();
      } else {
        const bool invalid = flag == CV_REPTD_RHSFUNC_ERR || flag == CV_FIRST_RHSFUNC_ERR;
        return work_.fail(invalid ? Fault::not_finite : Fault::step_too_small);
      }
    }
    const double end = reached_ >= limit - origin_ ? limit : std::min(limit, origin_ + reached_);
    if (checks_integrals_) return take_piece(end);
    shorten(end);
    return true;
  }

  /// Integrals come from the flows at the samples, never from differences of running totals.
  void shorten(double end) override {
    constexpr auto weights = cubic_weights();
    const Sizes& sizes = work_.sizes;
    const double size = end - work_.time;
    const std::size_t width = work_.lanes();
    work_.next_time = end;
    std::fill_n(work_[dense_space], sizes.dense(), 0.0);
    if (width > 0) std::fill_n(work_[changes(dense_space)], sizes.dense() * width, 0.0);
    for (std::size_t sample = 0; sample < sample_points.size(); ++sample) {
      if (sample > 0) interpolate(sample == 3 ? end : work_.time + sample_points[sample] * size);
      const std::uint32_t state = sample == 0 ? state_space : next_state_space;
      const std::uint32_t derivative = sample == 0 ? derivative_space : next_derivative_space;
      for (std::uint32_t partner = 0; partner < (width > 0 ? 2 : 1); ++partner) {
        const std::size_t each = partner == 0 ? 1 : width;
        for (std::size_t power = 0; power < weights.size(); ++power) {
          double* points = work_[dense_space + partner] + power * sizes.channels() * each;
          double* integrals = points + (sizes.channels() + sizes.read_states) * each;
          combine(points, points, 1, &weights[power][sample], &work_.arrays[state + partner], 1,
                  sizes.first_channel() * each, sizes.read_states * each);
          combine(integrals, integrals, size / static_cast<double>(power + 1),
                  &weights[power][sample], &work_.arrays[derivative + partner], 1, states_ * each,
                  sizes.integrands * each);
        }
      }
    }
  }

 private:
  /// In a trough, a sensitivity's floor sinks with its state.
  void set_tangent_tolerances() {
    if (directions_ == 0) return;
    const double* floors = work_[floor_space];
    double* tolerances = N_VGetArrayPointer(spare_);
    for (std::size_t i = 0; i < states_; ++i) {
      tolerances[i] =
          std::max(floors[i], std::min(work_.floor, 1e-3 * std::abs(work_[state_space][i])));
    }
    require(CVodeSensSVtolerances(memory_, 100 * rtol_, tangent_tolerances_.data()));
  }

  /// If CVODES had to shorten the last step, tells the floors which state had the largest error.
  void blame_failures() {
    long of_error = 0;
    long of_convergence = 0;
    CVodeGetNumErrTestFails(memory_, &of_error);
    CVodeGetNumNonlinSolvConvFails(memory_, &of_convergence);
    if (std::exchange(failures_, of_error + of_convergence) == of_error + of_convergence) return;
    CVodeGetEstLocalErrors(memory_, spare_);
    const double* errors = N_VGetArrayPointer(spare_);
    std::size_t worst = 0;
    double largest = 0;
    for (std::size_t i = 0; i < states_; ++i) {
      const double error =
          std::abs(errors[i]) / (std::abs(work_[state_space][i]) + 100 * work_[floor_space][i]);
      if (error > largest) std::tie(worst, largest) = std::pair(i, error);
    }
    floors_.after_shortening(worst, last_size_, std::abs(errors[worst]));
  }

  /// CVODES controls the error of the states alone, and an integrand may have a pulse of its own.
  /// So its step, which reaches `end`, is handed on in pieces over which the integrands are cubic.
  bool take_piece(double end) {
    const double shortest =
        1e-12 * std::max(std::abs(end), work_.lowered.end - work_.lowered.start);
    for (;;) {
      const bool whole = end - work_.time <= 1.5 * longest_piece_;
      const double size = whole ? end - work_.time : longest_piece_;
      interpolate(work_.time + size / 2);
      std::copy_n(work_[next_derivative_space] + states_, midway_.size(), midway_.begin());
      shorten(whole ? end : work_.time + size);
      if (size < shortest || fits_integrands(size)) {
        longest_piece_ = whole ? 1.5 * longest_piece_ : 1.3 * size;
        return true;
      }
      if (++work_.steps > work_.most_bdf_steps) return work_.fail(Fault::too_many_steps);
      longest_piece_ = size / 2;
    }
  }

  [[nodiscard]] bool fits_integrands(double size) const {
    const Sizes& sizes = work_.sizes;
    const double rtol = work_.system.settings().rtol;
    double allowed = work_.floor * rtol;
    // The rounding noise of the states does not shrink with the piece.
    for (std::size_t i = 0; i < states_ && size < last_size_ / 16; ++i) {
      allowed = std::max(allowed,
                         std::numeric_limits<double>::epsilon() * std::abs(work_[state_space][i]));
    }
    for (std::size_t i = 0; i < midway_.size(); ++i) {
      const auto term = [&](std::size_t power) {
        return work_[dense_space][power * sizes.channels() + sizes.read_states + i];
      };
      const double cubic = term(1) + term(2) + 0.75 * term(3) + 0.5 * term(4);
      const double largest =
          std::max({std::abs(midway_[i]), std::abs(work_[derivative_space][states_ + i]),
                    std::abs(work_[next_derivative_space][states_ + i])});
      if (std::abs(cubic - size * midway_[i]) > 10 * rtol * size * largest + allowed) return false;
    }
    return true;
  }

  void to_lanes(N_Vector* vectors, double* wide) const {
    const std::size_t width = work_.lanes();
    std::fill_n(wide, states_ * width, 0.0);
    for (int lane = 0; lane < directions_; ++lane) {
      const double* data = N_VGetArrayPointer(vectors[lane]);
      for (std::size_t i = 0; i < states_; ++i) wide[i * width + lane] = data[i];
    }
  }

  void from_lanes(const double* wide, N_Vector* vectors) const {
    for (int lane = 0; lane < directions_; ++lane) {
      double* data = N_VGetArrayPointer(vectors[lane]);
      for (std::size_t i = 0; i < states_; ++i) data[i] = wide[i * work_.lanes() + lane];
    }
  }

  /// Runs a function with `values` as the next state, leaving the current one alone.
  void run_at(double time, N_Vector values, Function function, Form form) {
    std::copy_n(N_VGetArrayPointer(values), states_, work_[next_state_space]);
    work_[clock_space][0] = time;
    work_.swap_ends();
    work_.run(function, form);
    work_.swap_ends();
  }

  void interpolate(double time) {
    double last_size = 0;
    CVodeGetLastStep(memory_, &last_size);
    const double local = std::clamp(time - origin_, reached_ - last_size, reached_);
    CVodeGetDky(memory_, local, 0, values_);
    if (directions_ > 0) {
      CVodeGetSensDky(memory_, local, 0, tangents_);
      to_lanes(tangents_, work_[changes(next_state_space)]);
    }
    run_at(time, values_, Function::derivative, work_.form);
  }

  static int on_derivative(double time, N_Vector values, N_Vector derivatives, void* data) {
    Bdf& self = *static_cast<Bdf*>(data);
    self.run_at(self.origin_ + time, values, Function::derivative, Form::value);
    const double* found = self.work_[next_derivative_space];
    std::copy_n(found, self.states_, N_VGetArrayPointer(derivatives));
    // A positive code asks for a shorter step.
    return std::all_of(found, found + self.states_, [](double x) { return std::isfinite(x); }) ? 0
                                                                                               : 1;
  }

  static int on_weights(N_Vector values, N_Vector weights, void* data) {
    const Bdf& self = *static_cast<const Bdf*>(data);
    const double rtol = self.work_.system.settings().rtol;
    const double* floors = self.work_[floor_space];
    const double* states = N_VGetArrayPointer(values);
    double* found = N_VGetArrayPointer(weights);
    for (std::size_t i = 0; i < self.states_; ++i)
      found[i] = 1 / (self.rtol_ * std::abs(states[i]) + rtol * floors[i]);
    return 0;
  }

  static int on_tangents(int /*count*/, double time, N_Vector values, N_Vector /*derivatives*/,
                         N_Vector* tangents, N_Vector* tangent_derivatives, void* data,
                         N_Vector /*spare*/, N_Vector /*spare*/) {
    Bdf& self = *static_cast<Bdf*>(data);
    self.to_lanes(tangents, self.work_[changes(next_state_space)]);
    self.run_at(self.origin_ + time, values, Function::derivative, Form::tangent);
    self.from_lanes(self.work_[changes(next_derivative_space)], tangent_derivatives);
    return 0;
  }

  static int on_jacobian(double time, N_Vector values, N_Vector /*derivatives*/, SUNMatrix matrix,
                         void* data, N_Vector /*spare*/, N_Vector /*spare*/, N_Vector /*spare*/) {
    Bdf& self = *static_cast<Bdf*>(data);
    self.work_.arrays[matrix_space] = self.entries_.data();
    self.run_at(self.origin_ + time, values, Function::jacobian, Form::value);
    const auto& pattern = self.patterns_[self.work_.sliding > 0 ? 1 : 0];
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      const auto [column, row] = pattern[i];
      if (self.states_ <= largest_dense_system) {
        SUNDenseMatrix_Column(matrix, column)[row] = self.entries_[i];
        continue;
      }
      SUNSparseMatrix_Data(matrix)[i] = self.entries_[i];
      SUNSparseMatrix_IndexValues(matrix)[i] = row;
      SUNSparseMatrix_IndexPointers(matrix)[column + 1] = static_cast<sunindextype>(i + 1);
    }
    return 0;
  }

  Workspace& work_;
  std::size_t states_;
  int directions_;
  std::array<std::vector<std::pair<std::uint32_t, std::uint32_t>>, 2> patterns_;  // plain, sliding
  Floors floors_;
  double rtol_;
  bool checks_integrals_;
  std::vector<double> midway_;  // the integrands in the middle of a piece
  std::vector<double> entries_;
  std::vector<N_Vector> tangent_tolerances_;
  double last_size_ = 0;
  double longest_piece_ = HUGE_VAL;
  long failures_ = 0;  // of the error test and of convergence, since the last start
  double origin_ = 0;
  double reached_ = 0;
  SUNContext context_ = nullptr;
  void* memory_ = nullptr;
  N_Vector values_ = nullptr;
  N_Vector spare_ = nullptr;
  N_Vector* tangents_ = nullptr;
  SUNMatrix matrix_ = nullptr;
  SUNLinearSolver linear_solver_ = nullptr;
};

}  // namespace

std::unique_ptr<Stepper> make_bdf(Workspace& workspace) {
  return std::make_unique<Bdf>(workspace);
}

}  // namespace kermack::ode
