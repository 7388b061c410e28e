! Exact, numbered streams of classic random number generators, for Fortran 2008. Link with -lleapstream_c.
!
! Procedures do what the functions of the same names in leapstream.h do. One that can fail takes the
! optional stat and errmsg, which work as in ALLOCATE: without stat, a failure stops the program. So does a
! single draw that fails, unless leapstream_set_error_handler has been given a subroutine to call instead.
!
! A variable owns its object in the library. Assignment copies the object, and the end of the variable frees
! it. But FIRSTPRIVATE, SOURCE=, array constructors and gfortran's assignment of an enclosing type copy a
! variable without telling its type. Such a copy is known by its address. It frees nothing, and is refused
! where its use would be unsafe.
module leapstream
    use, intrinsic :: iso_c_binding
    use, intrinsic :: iso_fortran_env, only: error_unit
    implicit none
    private

    integer, parameter, public :: leapstream_ok = 0
    integer, parameter, public :: leapstream_bad_request = 2
    integer, parameter, public :: leapstream_system_failure = 3
    integer, parameter, public :: leapstream_internal_fault = 4

    integer, parameter :: of_streams = 1, of_stream = 2, of_dist = 3

    ! An object of the library. It is always allocated, so its address changes only if it is copied.
    type :: handle
        type(c_ptr) :: object = c_null_ptr
        integer :: object_kind = of_streams
        ! The address of the handle that owns the object.
        type(c_ptr) :: owner = c_null_ptr
        ! The library's counter, which stays at lease_count until the object is freed.
        integer(c_int64_t), pointer :: lease => null()
        integer(c_int64_t) :: lease_count = 0
    end type

    ! The numbered streams of a generator. Threads may share it.
    type, public :: leapstream_streams
        private
        type(handle), allocatable :: held
    contains
        procedure :: init
        procedure, private :: open_int32, open_int64, open_sequence, assign_streams
        generic :: open => open_int32, open_int64, open_sequence
        generic :: assignment(=) => assign_streams
        final :: finalize_streams
    end type

    ! A distribution with its parameters and its table. Threads and streams may share it.
    type, public :: leapstream_dist
        private
        type(handle), allocatable :: held
    contains
        procedure :: init => init_dist
        procedure, private :: assign_dist
        generic :: assignment(=) => assign_dist
        final :: finalize_dist
    end type

    ! One stream, for one thread at a time. It may outlive the streams that it was opened from.
    type, public :: leapstream_stream
        private
        type(handle), allocatable :: held
    contains
        procedure :: next_uniform, next_f64, next_u32, next_value, sample, overran
        procedure :: next_substream, reset_substream, set_antithetic, position, save, restore, free
        procedure, private :: fill_real64, fill_real64_rank2, fill_real64_rank3
        procedure, private :: fill_real32, fill_int32, fill_int64
        procedure, private :: variates_real64, variates_real64_rank2, variates_real64_rank3
        procedure, private :: variates_real32, variates_int64
        procedure, private :: advance_text, advance_int32, advance_int64
        procedure, private :: set_substream_int32, set_substream_int64, assign_stream
        generic :: fill => fill_real64, fill_real64_rank2, fill_real64_rank3
        generic :: fill => fill_real32, fill_int32, fill_int64
        generic :: fill => variates_real64, variates_real64_rank2, variates_real64_rank3
        generic :: fill => variates_real32, variates_int64
        generic :: advance => advance_text, advance_int32, advance_int64
        generic :: set_substream => set_substream_int32, set_substream_int64
        generic :: assignment(=) => assign_stream
        final :: finalize_stream
    end type

    public :: leapstream_error_handler, leapstream_set_error_handler

    abstract interface
        ! If it returns, the draw gives 0 or NaN.
        subroutine leapstream_error_handler(status, cause)
            integer, intent(in) :: status
            character(*), intent(in) :: cause
        end subroutine

        subroutine c_free_object(object) bind(c)
            import
            type(c_ptr), value :: object
        end subroutine

        real(c_double) function c_draw_double(stream) bind(c)
            import
            type(c_ptr), value :: stream
        end function

        integer(c_int) function c_move(stream) bind(c)
            import
            type(c_ptr), value :: stream
        end function

        integer(c_int) function c_derive(object, out) bind(c)
            import
            type(c_ptr), value :: object
            type(c_ptr), intent(out) :: out
        end function

        integer(c_int) function c_fill(stream, emit, out, count) bind(c)
            import
            type(c_ptr), value :: stream, out
            character(kind=c_char), intent(in) :: emit(*)
            integer(c_size_t), value :: count
        end function

        integer(c_int) function c_fill_variates(stream, dist, out, count) bind(c)
            import
            type(c_ptr), value :: stream, dist, out
            integer(c_size_t), value :: count
        end function
    end interface

    procedure(leapstream_error_handler), pointer :: error_handler => null()

    procedure(c_free_object), bind(c, name="leapstream_free") :: c_free
    procedure(c_free_object), bind(c, name="leapstream_streams_free") :: c_streams_free
    procedure(c_free_object), bind(c, name="leapstream_dist_free") :: c_dist_free
    procedure(c_free_object), bind(c, name="leapstream_text_free") :: c_text_free
    procedure(c_free_object), bind(c, name="leapstream_lease_end") :: c_lease_end
    procedure(c_draw_double), bind(c, name="leapstream_next_uniform") :: c_next_uniform
    procedure(c_draw_double), bind(c, name="leapstream_next_f64") :: c_next_f64
    procedure(c_move), bind(c, name="leapstream_next_substream") :: c_next_substream
    procedure(c_move), bind(c, name="leapstream_reset_substream") :: c_reset_substream
    procedure(c_derive), bind(c, name="leapstream_clone") :: c_clone
    procedure(c_derive), bind(c, name="leapstream_streams_clone") :: c_streams_clone
    procedure(c_derive), bind(c, name="leapstream_dist_clone") :: c_dist_clone
    procedure(c_derive), bind(c, name="leapstream_open_sequence") :: c_open_sequence
    procedure(c_derive), bind(c, name="leapstream_position") :: c_position
    procedure(c_derive), bind(c, name="leapstream_save") :: c_save
    procedure(c_fill), bind(c, name="leapstream_fill_f64") :: c_fill_f64
    procedure(c_fill), bind(c, name="leapstream_fill_f32") :: c_fill_f32
    procedure(c_fill), bind(c, name="leapstream_fill_u32") :: c_fill_u32
    procedure(c_fill), bind(c, name="leapstream_fill_u64") :: c_fill_u64
    procedure(c_fill_variates), bind(c, name="leapstream_fill_variates_f64") :: c_variates_f64
    procedure(c_fill_variates), bind(c, name="leapstream_fill_variates_f32") :: c_variates_f32
    procedure(c_fill_variates), bind(c, name="leapstream_fill_variates_i64") :: c_variates_i64

    interface
        type(c_ptr) function c_error() bind(c, name="leapstream_error")
            import
        end function

        type(c_ptr) function c_lease_begin() bind(c, name="leapstream_lease_begin")
            import
        end function

        integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
            import
            type(c_ptr), value :: text
        end function

        integer(c_int) function c_streams_new(generator, seed, state, spacing, out) &
            bind(c, name="leapstream_streams_new")
            import
            character(kind=c_char), intent(in) :: generator(*)
            type(c_ptr), value :: seed, state, spacing
            type(c_ptr), intent(out) :: out
        end function

        integer(c_int) function c_allow_overlap(streams, allow) bind(c, name="leapstream_streams_allow_overlap")
            import
            type(c_ptr), value :: streams
            logical(c_bool), value :: allow
        end function

        type(c_funptr) function c_set_error_handler(handler) bind(c, name="leapstream_set_error_handler")
            import
            type(c_funptr), value :: handler
        end function

        integer(c_int) function c_open(streams, number, out) bind(c, name="leapstream_open")
            import
            type(c_ptr), value :: streams
            integer(c_int64_t), value :: number
            type(c_ptr), intent(out) :: out
        end function

        integer(c_int) function c_restore(saved, out) bind(c, name="leapstream_restore")
            import
            character(kind=c_char), intent(in) :: saved(*)
            type(c_ptr), intent(out) :: out
        end function

        integer(c_int) function c_dist_new(dist, out) bind(c, name="leapstream_dist_new")
            import
            character(kind=c_char), intent(in) :: dist(*)
            type(c_ptr), intent(out) :: out
        end function

        real(c_double) function c_sample(stream, dist) bind(c, name="leapstream_sample")
            import
            type(c_ptr), value :: stream, dist
        end function

        integer(c_int32_t) function c_next_u32(stream) bind(c, name="leapstream_next_u32")
            import
            type(c_ptr), value :: stream
        end function

        integer(c_int64_t) function c_next_value(stream) bind(c, name="leapstream_next_value")
            import
            type(c_ptr), value :: stream
        end function

        logical(c_bool) function c_overran(stream) bind(c, name="leapstream_overran")
            import
            type(c_ptr), value :: stream
        end function

        integer(c_int) function c_advance(stream, values) bind(c, name="leapstream_advance")
            import
            type(c_ptr), value :: stream
            character(kind=c_char), intent(in) :: values(*)
        end function

        integer(c_int) function c_set_substream(stream, number) bind(c, name="leapstream_set_substream")
            import
            type(c_ptr), value :: stream
            integer(c_int64_t), value :: number
        end function

        integer(c_int) function c_set_antithetic(stream, antithetic) bind(c, name="leapstream_set_antithetic")
            import
            type(c_ptr), value :: stream
            logical(c_bool), value :: antithetic
        end function
    end interface

contains

    ! Has a single draw that fails call `handler`, or without one stop the program. It holds for all threads.
    subroutine leapstream_set_error_handler(handler)
        procedure(leapstream_error_handler), optional :: handler
        type(c_funptr) :: before

        if (present(handler)) then
            error_handler => handler
            before = c_set_error_handler(c_funloc(call_error_handler))
        else
            before = c_set_error_handler(c_null_funptr)
        end if
    end subroutine

    subroutine call_error_handler(status, c_cause) bind(c, name="leapstream_call_fortran_handler")
        integer(c_int), value :: status
        type(c_ptr), value :: c_cause
        character(:), allocatable :: cause

        call read_c_text(c_cause, cause)
        call error_handler(int(status), cause)
    end subroutine

    ! The streams of a generator. The other arguments read as the program's options of those names.
    subroutine init(self, generator, seed, state, spacing, stat, errmsg, allow_overlap)
        class(leapstream_streams), intent(inout) :: self
        character(*), intent(in) :: generator
        character(*), intent(in), optional :: seed, state, spacing
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        logical, intent(in), optional :: allow_overlap
        character(kind=c_char), allocatable, target :: c_seed(:), c_state(:), c_spacing(:)
        type(c_ptr) :: seed_at, state_at, spacing_at, made

        call optional_c_text(seed, c_seed, seed_at)
        call optional_c_text(state, c_state, state_at)
        call optional_c_text(spacing, c_spacing, spacing_at)
        call check(c_streams_new(c_text(generator), seed_at, state_at, spacing_at, made), stat, errmsg)
        if (present(allow_overlap) .and. c_associated(made)) then
            call check(c_allow_overlap(made, logical(allow_overlap, c_bool)))
        end if
        call adopt(self%held, made, of_streams)
    end subroutine

    ! Opens the generator's one sequence, for a program that numbers no streams. It starts as stream 0, and runs on.
    subroutine open_sequence(self, stream)
        class(leapstream_streams), intent(in) :: self
        type(leapstream_stream), intent(inout) :: stream
        type(c_ptr) :: made

        call check(c_open_sequence(object_of(self%held), made))
        call adopt(stream%held, made, of_stream)
    end subroutine

    ! Opens stream `number`, counted from 0, at its start. After a failure `stream` is as it was.
    subroutine open_int64(self, number, stream, stat, errmsg)
        class(leapstream_streams), intent(in) :: self
        integer(c_int64_t), intent(in) :: number
        type(leapstream_stream), intent(inout) :: stream
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: made

        if (number < 0) then
            call fail(leapstream_bad_request, "a stream's number cannot be negative", stat, errmsg)
            return
        end if
        call check(c_open(object_of(self%held), number, made), stat, errmsg)
        call adopt(stream%held, made, of_stream)
    end subroutine

    subroutine open_int32(self, number, stream, stat, errmsg)
        class(leapstream_streams), intent(in) :: self
        integer(c_int32_t), intent(in) :: number
        type(leapstream_stream), intent(inout) :: stream
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call open_int64(self, int(number, c_int64_t), stream, stat, errmsg)
    end subroutine

    real(c_double) function next_uniform(self)
        class(leapstream_stream), intent(inout) :: self

        next_uniform = c_next_uniform(object_of(self%held))
    end function

    real(c_double) function next_f64(self)
        class(leapstream_stream), intent(inout) :: self

        next_f64 = c_next_f64(object_of(self%held))
    end function

    ! From 0 to 2**32 - 1.
    integer(c_int64_t) function next_u32(self)
        class(leapstream_stream), intent(inout) :: self

        next_u32 = ibits(int(c_next_u32(object_of(self%held)), c_int64_t), 0, 32)
    end function

    ! A value of 2**63 or more comes out negative, with the same bits.
    integer(c_int64_t) function next_value(self)
        class(leapstream_stream), intent(inout) :: self

        next_value = c_next_value(object_of(self%held))
    end function

    logical function overran(self)
        class(leapstream_stream), intent(in) :: self

        overran = c_overran(object_of(self%held))
    end function

    subroutine fill_real64(self, emit, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: emit
        real(c_double), intent(inout), contiguous :: items(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(fill_doubles(self, emit, items, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    subroutine fill_real64_rank2(self, emit, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: emit
        real(c_double), intent(inout), contiguous :: items(:, :)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(fill_doubles(self, emit, items, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    subroutine fill_real64_rank3(self, emit, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: emit
        real(c_double), intent(inout), contiguous :: items(:, :, :)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(fill_doubles(self, emit, items, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    integer(c_int) function fill_doubles(self, emit, items, count)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: emit
        integer(c_size_t), intent(in) :: count
        real(c_double), intent(inout), target :: items(count)
        type(c_ptr) :: first

        ! An empty array has no address.
        first = c_null_ptr
        if (count > 0) first = c_loc(items)
        fill_doubles = c_fill_f64(object_of(self%held), c_text(emit), first, count)
    end function

    subroutine fill_real32(self, emit, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: emit
        real(c_float), intent(inout), contiguous, target :: items(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: first

        first = c_null_ptr
        if (size(items, kind=c_size_t) > 0) first = c_loc(items(1))
        call check(c_fill_f32(object_of(self%held), c_text(emit), first, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    ! A word of 2**31 or more comes out negative, with the same bits.
    subroutine fill_int32(self, emit, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: emit
        integer(c_int32_t), intent(inout), contiguous, target :: items(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: first

        first = c_null_ptr
        if (size(items, kind=c_size_t) > 0) first = c_loc(items(1))
        call check(c_fill_u32(object_of(self%held), c_text(emit), first, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    subroutine fill_int64(self, emit, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: emit
        integer(c_int64_t), intent(inout), contiguous, target :: items(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: first

        first = c_null_ptr
        if (size(items, kind=c_size_t) > 0) first = c_loc(items(1))
        call check(c_fill_u64(object_of(self%held), c_text(emit), first, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    ! A distribution as the program's --dist takes it, such as "gamma:shape=2.5,scale=3".
    subroutine init_dist(self, dist, stat, errmsg)
        class(leapstream_dist), intent(inout) :: self
        character(*), intent(in) :: dist
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: made

        call check(c_dist_new(c_text(dist), made), stat, errmsg)
        call adopt(self%held, made, of_dist)
    end subroutine

    real(c_double) function sample(self, dist)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_dist), intent(in) :: dist

        sample = c_sample(object_of(self%held), object_of(dist%held))
    end function

    subroutine variates_real64(self, dist, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_dist), intent(in) :: dist
        real(c_double), intent(inout), contiguous :: items(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(double_variates(self, dist, items, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    subroutine variates_real64_rank2(self, dist, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_dist), intent(in) :: dist
        real(c_double), intent(inout), contiguous :: items(:, :)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(double_variates(self, dist, items, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    subroutine variates_real64_rank3(self, dist, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_dist), intent(in) :: dist
        real(c_double), intent(inout), contiguous :: items(:, :, :)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(double_variates(self, dist, items, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    ! gfortran 12 forgets VALUE at the second call of a procedure that is declared by an interface, so this is the only one.
    integer(c_int) function double_variates(self, dist, items, count)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_dist), intent(in) :: dist
        integer(c_size_t), intent(in) :: count
        real(c_double), intent(inout), target :: items(count)
        type(c_ptr) :: first

        first = c_null_ptr
        if (count > 0) first = c_loc(items)
        double_variates = c_variates_f64(object_of(self%held), object_of(dist%held), first, count)
    end function

    subroutine variates_real32(self, dist, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_dist), intent(in) :: dist
        real(c_float), intent(inout), contiguous, target :: items(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: first

        first = c_null_ptr
        if (size(items, kind=c_size_t) > 0) first = c_loc(items(1))
        call check(c_variates_f32(object_of(self%held), object_of(dist%held), first, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    subroutine variates_int64(self, dist, items, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_dist), intent(in) :: dist
        integer(c_int64_t), intent(inout), contiguous, target :: items(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: first

        first = c_null_ptr
        if (size(items, kind=c_size_t) > 0) first = c_loc(items(1))
        call check(c_variates_i64(object_of(self%held), object_of(dist%held), first, size(items, kind=c_size_t)), stat, errmsg)
    end subroutine

    ! Moves by so many values, such as "2^100" or "-5".
    subroutine advance_text(self, values, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: values
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(c_advance(object_of(self%held), c_text(values)), stat, errmsg)
    end subroutine

    subroutine advance_int64(self, values, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        integer(c_int64_t), intent(in) :: values
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        character(20) :: digits

        write (digits, "(i0)") values
        call advance_text(self, digits, stat, errmsg)
    end subroutine

    subroutine advance_int32(self, values, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        integer(c_int32_t), intent(in) :: values
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call advance_int64(self, int(values, c_int64_t), stat, errmsg)
    end subroutine

    subroutine set_substream_int64(self, number, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        integer(c_int64_t), intent(in) :: number
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        if (number < 0) then
            call fail(leapstream_bad_request, "a substream's number cannot be negative", stat, errmsg)
            return
        end if
        call check(c_set_substream(object_of(self%held), number), stat, errmsg)
    end subroutine

    subroutine set_substream_int32(self, number, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        integer(c_int32_t), intent(in) :: number
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call set_substream_int64(self, int(number, c_int64_t), stat, errmsg)
    end subroutine

    subroutine next_substream(self, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        call check(c_next_substream(object_of(self%held)), stat, errmsg)
    end subroutine

    subroutine reset_substream(self)
        class(leapstream_stream), intent(inout) :: self

        call check(c_reset_substream(object_of(self%held)))
    end subroutine

    subroutine set_antithetic(self, antithetic)
        class(leapstream_stream), intent(inout) :: self
        logical, intent(in) :: antithetic

        call check(c_set_antithetic(object_of(self%held), logical(antithetic, c_bool)))
    end subroutine

    ! This and save are no functions, since gfortran keeps the length of a function's text in a variable
    ! that all threads share.
    subroutine position(self, digits)
        class(leapstream_stream), intent(in) :: self
        character(:), allocatable, intent(out) :: digits

        call describe(self, c_position, digits)
    end subroutine

    subroutine save(self, saved)
        class(leapstream_stream), intent(in) :: self
        character(:), allocatable, intent(out) :: saved

        call describe(self, c_save, saved)
    end subroutine

    subroutine describe(stream, c_describe, text)
        class(leapstream_stream), intent(in) :: stream
        procedure(c_derive) :: c_describe
        character(:), allocatable, intent(out) :: text
        type(c_ptr) :: made

        call check(c_describe(object_of(stream%held), made))
        call read_c_text(made, text)
        call c_text_free(made)
    end subroutine

    ! Becomes the stream that save described. After a failure it is as it was.
    subroutine restore(self, saved, stat, errmsg)
        class(leapstream_stream), intent(inout) :: self
        character(*), intent(in) :: saved
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: made

        call check(c_restore(c_text(saved), made), stat, errmsg)
        call adopt(self%held, made, of_stream)
    end subroutine

    ! Frees the stream before the variable ends. A second call does nothing.
    impure elemental subroutine free(self)
        class(leapstream_stream), intent(inout) :: self

        call release(self%held)
    end subroutine

    impure elemental subroutine finalize_stream(self)
        type(leapstream_stream), intent(inout) :: self

        call release(self%held)
    end subroutine

    impure elemental subroutine finalize_streams(self)
        type(leapstream_streams), intent(inout) :: self

        call release(self%held)
    end subroutine

    impure elemental subroutine finalize_dist(self)
        type(leapstream_dist), intent(inout) :: self

        call release(self%held)
    end subroutine

    impure elemental subroutine assign_dist(self, other)
        class(leapstream_dist), intent(inout) :: self
        type(leapstream_dist), intent(in) :: other

        call copy(self%held, other%held)
    end subroutine

    impure elemental subroutine assign_stream(self, other)
        class(leapstream_stream), intent(inout) :: self
        type(leapstream_stream), intent(in) :: other

        call copy(self%held, other%held)
    end subroutine

    impure elemental subroutine assign_streams(self, other)
        class(leapstream_streams), intent(inout) :: self
        type(leapstream_streams), intent(in) :: other

        call copy(self%held, other%held)
    end subroutine

    subroutine copy(to, from)
        type(handle), allocatable, intent(inout) :: to
        type(handle), allocatable, intent(in) :: from
        type(c_ptr) :: made

        if (.not. allocated(from)) then
            call release(to)
            return
        end if
        select case (from%object_kind)
        case (of_stream)
            call check(c_clone(object_of(from), made))
        case (of_dist)
            call check(c_dist_clone(object_of(from), made))
        case default
            call check(c_streams_clone(object_of(from), made))
        end select
        call adopt(to, made, (from%object_kind))
    end subroutine

    ! Makes `held` the owner of a new object, unless a failure has left none.
    subroutine adopt(held, object, object_kind)
        type(handle), allocatable, target, intent(inout) :: held
        type(c_ptr), intent(in) :: object
        integer, intent(in) :: object_kind

        if (.not. c_associated(object)) return
        ! It keeps its memory, which gfortran reads again after assigning a variable to itself.
        if (.not. allocated(held)) allocate (held)
        call free_if_owned(held)
        held%object = object
        held%object_kind = object_kind
        held%owner = c_loc(held)
        call c_f_pointer(c_lease_begin(), held%lease)
        held%lease_count = held%lease
    end subroutine

    subroutine release(held)
        type(handle), allocatable, intent(inout) :: held

        if (.not. allocated(held)) return
        call free_if_owned(held)
        deallocate (held)
    end subroutine

    subroutine free_if_owned(held)
        type(handle), target, intent(inout) :: held

        if (.not. c_associated(held%owner, c_loc(held))) return
        if (held%lease /= held%lease_count) return
        call c_lease_end(c_loc(held%lease))
        select case (held%object_kind)
        case (of_stream)
            call c_free(held%object)
        case (of_dist)
            call c_dist_free(held%object)
        case default
            call c_streams_free(held%object)
        end select
    end subroutine

    ! A variable that cannot be used is a fault in the program, so it stops whether or not stat is given.
    type(c_ptr) function object_of(held)
        type(handle), allocatable, target, intent(in) :: held
        character(*), parameter :: copied = &
            " copied by FIRSTPRIVATE, by SOURCE= or as a part of something else; assign it by itself"

        if (.not. allocated(held)) then
            call fail(leapstream_bad_request, &
                "call init before open or a draw of variates, and open or restore before using a stream")
        else if (held%object_kind == of_stream .and. .not. c_associated(held%owner, c_loc(held))) then
            call fail(leapstream_bad_request, "this stream was" // copied)
        else if (held%lease /= held%lease_count) then
            call fail(leapstream_bad_request, "this variable outlived the one from which it was" // copied)
        end if
        object_of = held%object
    end function

    subroutine check(status, stat, errmsg)
        integer(c_int), intent(in) :: status
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        character(:), allocatable :: cause

        if (status == leapstream_ok) then
            if (present(stat)) stat = leapstream_ok
        else
            call read_c_text(c_error(), cause)
            call fail(int(status), cause, stat, errmsg)
        end if
    end subroutine

    subroutine fail(status, cause, stat, errmsg)
        integer, intent(in) :: status
        character(*), intent(in) :: cause
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg

        if (.not. present(stat)) then
            write (error_unit, "(2a)") "leapstream: ", cause
            flush (error_unit)
            error stop 2
        end if
        stat = status
        if (present(errmsg)) errmsg = cause
    end subroutine

    ! Without the blanks that pad it.
    pure function c_text(text)
        character(*), intent(in) :: text
        character(kind=c_char) :: c_text(len_trim(text) + 1)

        c_text = transfer(trim(text) // c_null_char, c_text)
    end function

    subroutine optional_c_text(text, letters, address)
        character(*), intent(in), optional :: text
        character(kind=c_char), allocatable, target, intent(out) :: letters(:)
        type(c_ptr), intent(out) :: address

        address = c_null_ptr
        if (.not. present(text)) return
        letters = c_text(text)
        address = c_loc(letters)
    end subroutine

    subroutine read_c_text(address, text)
        type(c_ptr), intent(in) :: address
        character(:), allocatable, intent(out) :: text
        character(kind=c_char), pointer :: letters(:)

        call c_f_pointer(address, letters, [c_strlen(address)])
        allocate (character(size(letters)) :: text)
        text = transfer(letters, text)
    end subroutine
end module
