! numbers GENERATOR f64 FILE: writes 5000 items from each of streams 0 to 7 of seed 42, drawn on many threads.
program numbers
    use, intrinsic :: iso_fortran_env, only: real64
    use leapstream
    implicit none
    type(leapstream_streams) :: streams
    character(100) :: generator, emit, path
    real(real64), save :: items(5000, 0:7)
    integer :: number, item, file

    call get_command_argument(1, generator)
    call get_command_argument(2, emit)
    call get_command_argument(3, path)
    call streams%init(generator, seed="42")

    !$omp parallel do schedule(dynamic)
    do number = 0, 7
        block
            type(leapstream_stream) :: stream

            call streams%open(number, stream)
            do item = 1, 1000
                items(item, number) = stream%next_f64()
            end do
            call stream%fill(emit, items(1001:, number))
        end block
    end do

    open (newunit=file, file=path, access="stream", status="replace")
    write (file) items
    close (file)
end program
